"""Move-in, switch and move-out: the supplier asks, the hub checks, the distribution company schedules."""

from datetime import date

from switchgear.market import clauses, enrollments, letters, premises, questions
from switchgear.market.agent import dates
from switchgear.market.agent.conflicts import conflicts
from switchgear.market.arrival import Arrival
from switchgear.market.commands import Confirm, Enroll, MoveIn, MoveOut, Switch
from switchgear.market.desk import Desk
from switchgear.market.elements import Customer, Elements
from switchgear.market.outcome import Decision, LetterKind
from switchgear.market.point import Question
from switchgear.market.reasons import Reason, ReasonCode, because
from switchgear.market.requests import Drop, Enrollment, Order, PointName, Request
from switchgear.market.vocabulary import DropKind, RequestStatus, TransactionKind


def move_in(desk: Desk, command: MoveIn) -> Decision:
    order = enrollments.draft(desk, command)
    arrival = Arrival(desk, order, TransactionKind.ENROLLMENT_REQUEST, rule="RXQ.11.3.2.5")
    arrival.confirm_point(zip=command.zip, zip_starred=True)
    _check_enrollment(arrival, command)
    arrival.require(
        {
            "customer.notificationName": command.customer.notification_name,
            "customer.notificationAddress": command.customer.notification_address,
            "requestedDate": command.requested_date,
        }
    )
    return _forward_or_reject(arrival, order, first_available=desk.today)


def switch(desk: Desk, command: Switch) -> Decision:
    order = enrollments.draft(desk, command)
    rescind_by = None if command.waive_rescission else dates.last_day_to_rescind(desk.now, desk.rules)
    first_available = dates.first_switch_date(desk, rescind_by)
    order.requested_date = command.requested_date or first_available
    arrival = Arrival(desk, order, TransactionKind.ENROLLMENT_REQUEST, rule="RXQ.11.3.3.5")
    arrival.confirm_point(zip=command.zip, zip_starred=True, name=command.customer.name)
    _check_enrollment(arrival, command)
    decision = _forward_or_reject(arrival, order, first_available=first_available)
    if decision.accepted and rescind_by:
        order.rescind_by = rescind_by
        letters.write(desk, LetterKind.SWITCH, order, act_by=rescind_by)
    return decision


def move_out(desk: Desk, command: MoveOut) -> Decision:
    order = desk.draft(
        Drop,
        kind=DropKind.MOVE_OUT,
        party=desk.input.sender,
        named=PointName.of(command.service_point),
        requested_date=command.requested_date,
        elements=Elements(customer=Customer(name=command.customer_name), zip=command.zip, drop_reason=command.reason),
    )
    arrival = Arrival(desk, order, TransactionKind.DROP_REQUEST, rule="RXQ.11.3.4.7")
    if arrival.confirm_point(zip=command.zip, zip_starred=True, name=command.customer_name):
        held = desk.point.current_period()
        if held and held.holder == order.party:
            order.elements = order.elements.but(supplier_account_number=held.account_number)
    arrival.require({"customerName": command.customer_name, "requestedDate": command.requested_date})
    arrival.check_drop_reason(command.reason)
    return _forward_or_reject(arrival, order, first_available=desk.today)


def _check_enrollment(arrival: Arrival, command: Enroll) -> None:
    customer = command.customer
    arrival.require(
        {
            "customer.name": customer.name,
            "customer.contactName": customer.contact_name,
            "customer.phone": customer.phone,
            "customer.specialNeeds": customer.special_needs,
            "billing": command.billing,
        }
    )
    arrival.check_may_enroll(command.authorization)


def _forward_or_reject(arrival: Arrival, order: Order, *, first_available: date) -> Decision:
    desk = arrival.desk
    if not desk.rules.has_agent:
        arrival.refuse(ReasonCode.NOT_PERMITTED, "In this market customers arrange their moves with the utility.")
        return arrival.reject()
    desk.first_available_date = first_available
    if order.point_id:
        arrival.check_point_is_active()
    arrival.check_date(order.requested_date, earliest=first_available)
    if order.point_id and order.requested_date:
        if isinstance(order, Enrollment) and premises.is_closed_by(desk.point, order.date):
            arrival.refuse(
                ReasonCode.SERVICE_POINT_INACTIVE, "This point is retired by then. Ask the distribution company."
            )
        arrival.add(conflicts(desk, order))
    if arrival.reasons:
        return arrival.reject()
    decision = arrival.accept()
    elements = order.elements.but(address=desk.point.address if desk.point.esi_id else None)
    to = desk.point.distribution_company
    order.opened_by = questions.ask(desk, arrival.kind, order, to=to, sender=order.party, elements=elements).id
    return decision


def schedule(desk: Desk, question: Question, order: Order, answer: Confirm) -> Reason | None:
    """The distribution company's confirmation, relayed (RXQ.11.3.2.21-23, 11.3.3.12-14, 11.3.4.15-17)."""
    day = answer.effective_date or order.date
    earliest = max(order.date, desk.point.last_change() or date.min)
    if day < earliest:
        message = (
            f"{day} is before the date asked for, or the point's last change. Schedule it for {earliest} or later."
        )
        return because(
            ReasonCode.DATE_OUT_OF_RANGE, message, field="effectiveDate", rule=clauses.SCHEDULING[order.process]
        )
    order.status, order.effective_date = RequestStatus.PENDING, day
    elements = order.elements.but(status_reason=answer.status_reason)
    if isinstance(order, Enrollment):
        elements = enrollments.with_registry_data(elements, desk.point).but(
            premise=desk.point.premise.changed_by(answer.premise),
            meters=desk.point.meters if answer.meters is None else answer.meters,
        )
    desk.reply(question.kind.confirmation, order, sender=question.debtor, elements=elements)
    return None


def turn_down(desk: Desk, question: Question, request: Request, reason: Reason) -> None:
    """The distribution company's rejection, relayed (RXQ.11.3.2.9-10, 11.3.3.10-11, 11.3.4.12-14)."""
    questions.end(desk, request, RequestStatus.REJECTED, reason)
    desk.reply(question.kind.rejection, request, sender=question.debtor)


def strike(desk: Desk, order: Order, reason: Reason, *, winner: Order | None = None) -> None:
    """The hub cancels an order, and tells its supplier and the distribution company why."""
    assert order.party
    questions.end(desk, order, RequestStatus.CANCELLED, reason)
    order.superseded_by = winner.id if winner else None
    for recipient in (order.party, desk.point.distribution_company):
        questions.report(desk, TransactionKind.CANCEL_REQUEST, order, to=recipient)
