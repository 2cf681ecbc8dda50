"""The three ways to call off an order: ask the distribution company, or rescind through the supplier or the agent."""

from switchgear.market import cancellations, clauses, questions
from switchgear.market.agent import orders
from switchgear.market.commands import Cancel, Rescind
from switchgear.market.desk import Desk
from switchgear.market.ids import Duns
from switchgear.market.outcome import Decision
from switchgear.market.point import Question
from switchgear.market.reasons import Reason, ReasonCode, because
from switchgear.market.requests import Cancellation, Enrollment, Order
from switchgear.market.vocabulary import RequestStatus, TransactionKind

_FELL_DUE = "The order fell due before the distribution company answered. Send a new order to reverse it."


def cancel(desk: Desk, command: Cancel) -> Decision:
    arrival, order = cancellations.receive(desk, rule=clauses.cancelling(desk.named_request))
    if not desk.rules.has_agent:
        arrival.refuse(ReasonCode.NOT_PERMITTED, "This market takes no cancellations. Send a drop instead.")
    elif order is None or order.is_loss or not order.is_open:
        arrival.add([cancellations.why_not_open(desk, order, rule=arrival.rule)])
    elif order.cancellation_pending:
        arrival.refuse(ReasonCode.NOT_PENDING, "A cancellation of this order is already waiting. Wait for its answer.")
    if arrival.reasons or order is None:
        return arrival.reject(about=order)
    cancellation, decision = arrival.request, arrival.accept()
    at_once = _can_rescind(desk, order) and not desk.rules.profile.rescission.needs_distribution_company
    message = (command.description or "").strip() or f"The supplier cancelled it: {command.reason.words}."
    reason = because(ReasonCode(command.reason), message, rule="RXQ.11.3.3.29-33" if at_once else arrival.rule)
    assert isinstance(cancellation, Cancellation)
    cancellation.cause = reason
    if at_once:
        questions.end(desk, order, RequestStatus.CANCELLED, reason)
    else:
        order.cancellation_pending = True
    cancellation.opened_by = questions.ask(
        desk,
        TransactionKind.CANCEL_REQUEST,
        order,
        to=desk.point.distribution_company,
        sender=order.party,
        only_reports=at_once,
        reasons=(reason,),
    ).id
    if at_once:
        cancellation.status = RequestStatus.COMPLETED
        desk.reply(TransactionKind.CANCEL_CONFIRMATION, order, to=cancellation)
    return decision


def rescind(desk: Desk, command: Rescind) -> Decision:
    """RXQ.11.3.3.21-28: the customer's right, which needs nobody's consent."""
    arrival, order = cancellations.receive(desk, rule="RXQ.11.3.3.21")
    if desk.found and not (isinstance(order, Enrollment) and order.is_switch and not order.elements.rescission_waived):
        message = "Only a switch can be rescinded, and only if the right was not waived. Ask the supplier to cancel."
        arrival.refuse(ReasonCode.NOT_PERMITTED, message)
    elif order is None or not _can_rescind(desk, order):
        message = "The switch is no longer open, or its rescission period is over. The customer can switch again."
        arrival.refuse(ReasonCode.TOO_LATE, message)
    if arrival.reasons or order is None:
        return arrival.reject(about=order)
    arrival.request.status = RequestStatus.COMPLETED
    orders.strike(desk, order, cancellations.rescinded(arrival.rule))
    return arrival.accept()


def _can_rescind(desk: Desk, order: Order) -> bool:
    last_day = order.rescind_by if isinstance(order, Enrollment) and order.is_open else None
    return last_day is not None and desk.today <= last_day


def grant(desk: Desk, question: Question, order: Order) -> None:
    cancellation = _take_waiting(desk, order, RequestStatus.COMPLETED)
    assert cancellation.cause
    questions.end(desk, order, RequestStatus.CANCELLED, cancellation.cause)
    desk.reply(TransactionKind.CANCEL_CONFIRMATION, order, to=cancellation, sender=question.debtor)


def deny(desk: Desk, order: Order, reason: Reason, *, denied_by: Duns | None = None) -> None:
    """The order stays as it was."""
    cancellation = _take_waiting(desk, order, RequestStatus.REJECTED, reason)
    desk.reply(TransactionKind.CANCEL_REJECTION, order, to=cancellation, sender=denied_by, reasons=(reason,))


def deny_those_too_late(desk: Desk) -> None:
    for order in desk.point.open_requests(Order):
        if order.cancellation_pending and order.is_pending and order.date <= desk.today:
            deny(desk, order, because(ReasonCode.TOO_LATE, _FELL_DUE, rule=clauses.cancelling(order)))


def _take_waiting(desk: Desk, order: Order, status: RequestStatus, *reasons: Reason) -> Cancellation:
    (cancellation,) = (each for each in desk.point.open_requests(Cancellation) if each.order_id == order.id)
    cancellation.status, cancellation.reasons, order.cancellation_pending = status, reasons, False
    for question in desk.point.questions:
        if question.id == cancellation.opened_by:
            question.closed_at = desk.now
    return cancellation
