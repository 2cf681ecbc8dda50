"""The supplier changes a customer's contacts (RXQ.11.3.5). The hub relays it, so that its registry stays true."""

from switchgear.market import questions
from switchgear.market.arrival import Arrival
from switchgear.market.commands import ChangeContact
from switchgear.market.desk import Desk
from switchgear.market.elements import Customer, Elements
from switchgear.market.ids import Duns
from switchgear.market.outcome import Decision
from switchgear.market.reasons import ReasonCode
from switchgear.market.requests import ContactChange, PointName
from switchgear.market.vocabulary import RequestStatus, TransactionKind

_CONTACTS = ("contact_name", "phone", "second_contact_name", "second_phone", "special_needs")


def change(desk: Desk, command: ChangeContact) -> Decision:
    given = {name: getattr(command, name) for name in _CONTACTS}
    request = desk.draft(
        ContactChange,
        party=desk.input.sender,
        named=PointName.of(command.service_point),
        elements=Elements(customer=Customer(name=command.contact_name, **given), zip=command.zip),
    )
    arrival = Arrival(desk, request, TransactionKind.ACCOUNT_CHANGE_REQUEST, rule="RXQ.11.3.5.4")
    if arrival.confirm_point(zip=command.zip, zip_starred=True):
        arrival.check_point_is_active()
        if desk.point.holder() != request.party:
            arrival.refuse(
                ReasonCode.NOT_SUPPLIER_OF_RECORD, "Only the supplier that serves this point can change its contacts."
            )
    arrival.require(
        {"contactName": command.contact_name, "phone": command.phone, "specialNeeds": command.special_needs}
    )
    if arrival.reasons:
        return arrival.reject()
    point, held, decision = desk.point, desk.point.current_period(), arrival.accept()
    assert held
    request.changed = tuple(name for name in _CONTACTS if given[name] is not None or name in command.cleared)
    request.occupancy = point.occupancy
    request.elements = request.elements.but(
        customer=_changed(point.customer, request), supplier_account_number=held.account_number
    )
    if desk.rules.has_agent:
        request.opened_by = questions.ask(
            desk, arrival.kind, request, to=point.distribution_company, sender=held.holder
        ).id
    else:
        request.opened_by = desk.record(arrival.kind, request).id
        apply(desk, request)
    return decision


def apply(desk: Desk, request: ContactChange, *, confirmed_by: Duns | None = None) -> None:
    """The contacts are that customer's: a new occupant does not inherit them."""
    if desk.point.occupancy == request.occupancy:
        desk.point.customer = _changed(desk.point.customer, request)
    request.effective_date = desk.today
    questions.end(desk, request, RequestStatus.COMPLETED)
    desk.reply(TransactionKind.ACCOUNT_CHANGE_CONFIRMATION, request, sender=confirmed_by)


def _changed(on_file: Customer | None, request: ContactChange) -> Customer:
    asked = request.elements.customer
    assert asked
    return (on_file or asked).but(**{name: getattr(asked, name) for name in request.changed})
