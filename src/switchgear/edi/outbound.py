"""A transaction as an 814."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from switchgear.edi import details, items
from switchgear.edi.dictionary import ELEMENTS
from switchgear.edi.writer import Row, clean
from switchgear.market import privacy
from switchgear.market.code_tables import Action, CodeTables, DateName, Service, Subject
from switchgear.market.elements import Address, Customer, Meter
from switchgear.market.ids import Duns, Id
from switchgear.market.outcome import Transaction
from switchgear.market.reasons import Reason, ReasonCode
from switchgear.market.rulebook import Participant, Rules
from switchgear.market.vocabulary import Commodity, EnrollmentKind, Role, TransactionKind
from switchgear.store.edi import Echo

_SUBJECTS: dict[str, Subject] = {
    "ENROLLMENT": "enrollment",
    "INSPECTION": "enrollment",
    "DROP": "drop",
    "CANCEL": "cancellation",
    "REINSTATEMENT": "reinstatement",
    "ACCOUNT_CHANGE": "change",
    "CUSTOMER_INFORMATION": "information",
}
_ACTIONS: dict[str, Action] = {
    "REQUEST": "request",
    "CONFIRMATION": "accept",
    "REJECTION": "reject",
    "REQUIRED": "inspection",
    "RESPONSE": "accept",
}
_WHERE_IT_GOES = {
    "zip": "N403 of N1 8R",
    "customer.name": "N102 of N1 8R",
    "customerName": "N102 of N1 8R",
    "customer.contactName": "PER02",
    "contactName": "PER02",
    "customer.phone": "PER04",
    "phone": "PER04",
    "customer.notificationName": "N102 of N1 N1",
    "customer.notificationAddress": "N3 and N4 of N1 N1",
    "requestedDate": "DTM",
    "effectiveDate": "DTM",
}
_DETAILS_OF_FIELDS = {
    "customer.specialNeeds": ("special_needs",),
    "specialNeeds": ("special_needs",),
    "billing": ("billing_type", "billing_calculator"),
    "customerNotifiedOn": ("customer_notified_on",),
    "inspectingParty": ("inspecting_party",),
}
_WRITTEN_ELSEWHERE = ("zip", "historical_usage", "drop_reason", "change_reason", "new_account_number")
_REFERENCE_LENGTH, _NAME_LENGTH = ELEMENTS["BGN"][1].longest, ELEMENTS["N1"][1].longest


@dataclass(frozen=True, slots=True)
class Form:
    """It shows the viewer nothing that the GraphQL API would not."""

    transaction: Transaction
    viewer: Participant
    rules: Rules
    echo: Echo | None = None
    """Of the viewer's 814 that this answers, or that opened its request."""
    first_sent: Id | None = None
    """The transaction that first told the recipient of the request."""

    @property
    def codes(self) -> CodeTables:
        return self.rules.profile.x12

    @property
    def action(self) -> Action:
        t = self.transaction
        if t.kind is TransactionKind.INSPECTION_RESPONSE and t.elements.inspection_accepted is False:
            return "reject"
        return _ACTIONS.get(t.kind.rpartition("_")[2], "notice")

    @property
    def subject(self) -> Subject:
        return _SUBJECTS.get(self.transaction.kind.rpartition("_")[0], "status")

    @property
    def is_response(self) -> bool:
        return self.action not in ("request", "notice")

    @property
    def refers_back(self) -> bool:
        return self.is_response or (self.action, self.subject) == ("request", "cancellation")

    @property
    def needs_first_sent(self) -> bool:
        return self.refers_back and answered_reference(self.viewer, self.transaction) is None

    def knowing(self, first_sent: Id | None) -> "Form":
        return replace(self, first_sent=first_sent) if self.needs_first_sent else self

    def rows(self) -> list[Row]:
        t, codes = self.transaction, self.codes
        purpose = items.RESPONSE if self.is_response else items.REQUEST
        return [
            ("BGN", purpose, t.id, day(self.rules.calendar.day_of(t.sent_at)), "", "", self._original()),
            *self._parties(),
            *_customer(t.elements.customer, t.elements.address, t.elements.zip),
            self.echo.lin if self.echo and self.is_response else self._line(),
            ("ASI", codes.actions[self.action][0], codes.subjects[self.subject][0]),
            *self._point(),
            *self._reasons(),
            *self._elements(),
            *self._bearings(),
            *(("DTM", codes.dates[name][0], day(value)) for name, value in self._dates() if value),
            *self._meters(),
        ]

    def _original(self) -> str:
        t = self.transaction
        if not self.refers_back:
            return ""
        known_as = (self.echo and self.echo.set_reference, answered_reference(self.viewer, t), self.first_sent)
        return next((each for each in (*known_as, t.in_reply_to) if each and len(each) <= _REFERENCE_LENGTH), "")

    def _parties(self) -> Iterator[Row]:
        t = self.transaction
        company = t.distribution_company or (self.echo.distribution_company if self.echo else None)
        return parties(self.rules, t.sender, t.recipient, company, t.supplier)

    def _line(self) -> Row:
        t, codes = self.transaction, self.codes
        wanted: dict[Service, object] = {
            "move_in": t.enrollment_kind is EnrollmentKind.MOVE_IN,
            "move_out": self._is_move_out(),
            "historical_usage": t.elements.historical_usage,
        }
        services = (codes.services[name][0] for name, applies in wanted.items() if applies)
        products = (codes.commodities[t.named.commodity or Commodity.ELECTRIC][0], "CE", *services)
        return ("LIN", "1", *(part for product in products for part in ("SH", product)))

    def _is_move_out(self) -> bool:
        t = self.transaction
        return bool(self.rules.has_agent and t.elements.drop_reason and t.reference_owner and not t.program)

    def _point(self) -> Iterator[Row]:
        named, new_number = self.transaction.named, self.transaction.elements.new_account_number
        if named.esi_id:
            yield from details.write_pair(self.codes, "esi_id", "", named.esi_id)
        number = new_number or named.account_number
        if number and named.unmetered and len(number) <= _REFERENCE_LENGTH:
            yield from details.write_pair(self.codes, "account_number", number, items.UNMETERED)
        else:
            yield from details.write(self.codes, "account_number", number)
            yield from details.write(self.codes, "unmetered", named.unmetered or None)
        if new_number:
            yield from details.write(self.codes, "previous_account_number", named.account_number)

    def _reasons(self) -> Iterator[Row]:
        t, codes = self.transaction, self.codes
        for reason in t.reasons:
            name = "rejection" if self.action == "reject" else "reason"
            yield from details.write_pair(codes, name, *coded(codes, reason))
        if (drop := t.elements.drop_reason) and self.subject in ("drop", "status"):
            yield from details.write_pair(codes, "reason", codes.drop_reasons[drop][0], drop)
        if change := t.elements.change_reason:
            yield from details.write_pair(codes, "change_reason", codes.change_reasons[change][0], change)

    def _elements(self) -> Iterator[Row]:
        elements, codes = self.transaction.elements, self.codes
        yield from details.write_fields(codes, elements, but=_WRITTEN_ELSEWHERE)
        if elements.customer:
            yield from details.write(codes, "special_needs", elements.customer.special_needs)
        if elements.billing:
            yield from details.write(codes, "billing_type", elements.billing.type)
            yield from details.write(codes, "billing_calculator", elements.billing.calculator)
        if elements.authorization:
            yield from details.write(codes, "authorized_at", elements.authorization.obtained_at)
        yield from details.write_fields(codes, elements.premise)

    def _bearings(self) -> Iterator[Row]:
        """What places it in the viewer's own records, and in the API."""
        t = self.transaction
        found = {
            "reference": privacy.own_reference(self.viewer, t.reference_owner, t.reference),
            "program": t.program,
            "kind": t.kind,
            "status": t.status,
            "request_id": t.request_id,
            "overdue": t.in_reply_to if t.kind is TransactionKind.OVERDUE_NOTICE else None,
            "sequence": t.sequence if t.recipient == self.viewer.duns else None,
        }
        for name, value in found.items():
            yield from details.write(self.codes, name, value)

    def _dates(self) -> Iterator[tuple[DateName, date | None]]:
        t = self.transaction
        asks_for_it = self.action == "request" and self.subject in ("enrollment", "drop")
        main = t.effective_date or (t.requested_date if asks_for_it else None)
        if self.subject == "reinstatement":
            yield "start", main
        elif self.subject == "drop" or t.elements.drop_reason:
            yield "end", main
            yield "move_out" if self._is_move_out() else "requested_read", t.requested_date
        elif self.subject == "enrollment" or t.enrollment_kind:
            yield "start", main
            yield "move_in" if t.enrollment_kind is EnrollmentKind.MOVE_IN else "requested_read", t.requested_date
        else:
            yield "effective", t.effective_date or t.requested_date

    def _meters(self) -> Iterator[Row]:
        elements = self.transaction.elements
        exchange = elements.meter_exchange
        for meter in elements.meters or ():
            is_exchanged = exchange is not None and meter.number == exchange.new_meter.number
            yield ("NM1", "MX" if is_exchanged else "MQ", "3", *[""] * 5, "32", meter.number)
            if exchange and is_exchanged:
                yield from details.write(self.codes, "old_number", exchange.old_number)
                meter = meter.but(end_read=exchange.end_read)
            yield from _meter_details(self.codes, meter)


def answered_reference(viewer: Participant, t: Transaction) -> str | None:
    """The viewer's own, for the submission that this answers, or else for its request."""
    answered = privacy.own_reference(viewer, t.recipient, t.in_reply_to_reference)
    return answered or privacy.own_reference(viewer, t.reference_owner, t.reference)


def day(value: date) -> str:
    return value.isoformat().replace("-", "")


def coded(codes: CodeTables, reason: Reason) -> tuple[str, str]:
    """REF02 and REF03. A reason with no code of its own leads the text with its name."""
    text, field = reason.message, reason.field or ""
    if reason.code is ReasonCode.MISSING_ELEMENT:
        refs = " and ".join(details.place_of(codes, name) for name in _DETAILS_OF_FIELDS.get(field, ()))
        place = refs or _WHERE_IT_GOES.get(field) or _WHERE_IT_GOES.get(field.rpartition(".")[0])
        text = f"{place}: {text}" if place else text
    if reason.code in codes.reasons:
        return codes.reasons[reason.code][0], text
    return codes.reasons[ReasonCode.OTHER][0], f"{reason.code}: {text}"


def parties(rules: Rules, sender: Duns, recipient: Duns, *others: Duns | None) -> Iterator[Row]:
    """In a utility's market the operator is the utility's own desk, so suppliers hear from the utility."""
    by_code: dict[str, Duns] = {}
    for duns in filter(None, (recipient, sender, *others, rules.operator)):
        role = rules.participants[duns].role
        code = {Role.DISTRIBUTION_COMPANY: items.UTILITY, Role.OPERATOR: items.AGENT}.get(role, items.SUPPLIER)
        by_code.setdefault(code, duns)
    if not rules.has_agent and by_code.get(items.UTILITY, recipient) != recipient != rules.operator:
        sender = by_code[items.UTILITY] if sender == by_code.pop(items.AGENT) else sender
    for code in (items.UTILITY, items.AGENT, items.SUPPLIER):
        if duns := by_code.get(code, ""):
            direction = "41" if duns == sender else "40" if duns == recipient else ""
            yield ("N1", code, rules.participants[duns].name, "1" if len(duns) == 9 else "9", duns, "", direction)


def _customer(customer: Customer | None, address: Address | None, zip: str | None) -> Iterator[Row]:
    if customer or address or zip:
        yield from _named(items.CUSTOMER, customer.name if customer else None, address)
        if zip and not address:
            yield ("N4", "", "", zip)
    if customer is None:
        return
    if customer.contact_name or customer.phone or customer.second_contact_name or customer.second_phone:
        yield _contact(customer.contact_name, customer.phone)
    if customer.second_contact_name or customer.second_phone:
        yield _contact(customer.second_contact_name, customer.second_phone)
    if customer.notification_name or customer.notification_address:
        yield from _named(items.NOTIFY, customer.notification_name, customer.notification_address)
    if customer.billing_address:
        yield from _named(items.BILL_TO, customer.name, customer.billing_address)


def _contact(name: str | None, phone: str | None) -> Row:
    return ("PER", "IC", name or "", "TE" if clean(phone or "") else "", phone or "")


def _named(code: str, name: str | None, address: Address | None) -> Iterator[Row]:
    name = clean(name or "") or items.NO_NAME
    first, *rest = [name] if len(name) <= _NAME_LENGTH else textwrap.wrap(name, _NAME_LENGTH, break_on_hyphens=False)
    yield ("N1", code, first)
    yield from _in_pairs("N2", rest)
    if address:
        width = ELEMENTS["N3"][0].longest
        lines = [part for line in (address.line1, address.line2) for part in textwrap.wrap(clean(line or ""), width)]
        yield from _in_pairs("N3", lines)
        yield ("N4", address.city, address.state, address.zip.replace("-", ""))


def _in_pairs(tag: str, lines: list[str]) -> Iterator[Row]:
    """X12 has room for two such segments, of two lines each."""
    return ((tag, *pair) for pair in (lines[:2], lines[2:4]) if pair)


def _meter_details(codes: CodeTables, meter: Meter) -> Iterator[Row]:
    yield from details.write_fields(codes, meter)
    for register in meter.registers or ():
        parts = (register.kind, register.period, register.constant, register.dials)
        yield from details.write(codes, "register", "/".join("" if part is None else str(part) for part in parts))
