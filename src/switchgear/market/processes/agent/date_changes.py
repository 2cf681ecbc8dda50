"""A supplier asks for a new date for its open move-in or move-out (ERCOT 15.1.7)."""

from copy import copy
from datetime import date

from switchgear.market.engine import questions, timeline
from switchgear.market.engine.arrival import Arrival, arrival_about_order
from switchgear.market.engine.context import DecisionContext
from switchgear.market.engine.process import Handler, ProcessDefinition, QuestionType
from switchgear.market.model.commands import Confirm, RequestCommand
from switchgear.market.model.outcome import Decision
from switchgear.market.model.point import Question
from switchgear.market.model.reasons import Reason, ReasonCode, because
from switchgear.market.model.requests import Order, OrderChange, Request
from switchgear.market.model.vocabulary import Model, Process, RequestStatus, Role, TransactionKind
from switchgear.market.processes import cancelling
from switchgear.market.processes.agent import coverage, orders
from switchgear.market.processes.agent.conflicts import conflicts

_RULE = "ERCOT 15.1.7"
_MOVES = (Process.MOVE_IN, Process.MOVE_OUT)
_FELL_DUE = because(
    ReasonCode.TOO_LATE, "The order took effect on its old date, before the distribution company answered.", rule=_RULE
)


class ChangeDate(RequestCommand, tag="requestDateChange"):
    """Move my open move-in or move-out to another day (ERCOT 15.1.7). It keeps its date until that is confirmed."""

    senders = (Role.SUPPLIER,)
    input_name = "DateChangeInput"
    preview = "previewDateChange"

    requested_date: date
    """The new date."""


class DateChange(OrderChange, tag="dateChange"):
    PROCESS = Process.DATE_CHANGE
    ORDER_HAS_ENDED = because(
        ReasonCode.NOT_PENDING, "The order ended while this waited. Nothing more is needed.", rule=_RULE
    )


def change_date(context: DecisionContext, command: ChangeDate) -> Decision:
    arrival, order = arrival_about_order(context, DateChange, TransactionKind.DATE_CHANGE_REQUEST, rule=_RULE)
    arrival.request.requested_date = command.requested_date
    if arrival.check_model():
        _check_order(arrival, order)
    if order and not arrival.reasons:
        _check_date(arrival, order, command.requested_date)
    if arrival.reasons or order is None:
        return arrival.reject(about=order)
    ask_company(context, arrival.request, order)
    return arrival.accept()


def ask_company(context: DecisionContext, change: Request, order: Order) -> None:
    change.opened_by = questions.ask(
        context,
        TransactionKind.DATE_CHANGE_REQUEST,
        order,
        to=context.point.distribution_company,
        sender=order.party,
        requested_date=change.requested_date,
        effective_date=None,
    ).id


def _check_order(arrival: Arrival, order: Order | None) -> None:
    context = arrival.context
    if context.found and order is None:
        arrival.refuse(ReasonCode.NOT_PERMITTED, "That is not an order. Give the id of the move-in or move-out.")
    elif order and order.process not in _MOVES:
        message = "Only a move-in or a move-out can take a new date. Cancel any other order, and send it again."
        arrival.refuse(ReasonCode.NOT_PERMITTED, message)
    elif order is None or not order.is_open:
        arrival.add([cancelling.why_not_open(context, order, rule=_RULE)])
    elif context.point.changes_waiting(order):
        arrival.refuse(ReasonCode.NOT_PENDING, "A change to this order is already waiting. Wait for its answer.")


def _check_date(arrival: Arrival, order: Order, day: date) -> None:
    if day == order.date:
        arrival.refuse(ReasonCode.DATE_OUT_OF_RANGE, f"The order is already for {day}.", field="requestedDate")
    arrival.check_date(day, earliest=arrival.context.today)
    if not arrival.reasons:
        moved = copy(order)
        moved.requested_date, moved.effective_date = day, None
        arrival.add(reason.but(field="requestedDate") for reason in conflicts(arrival.context, moved)[:1])


def _grant(context: DecisionContext, question: Question, order: Order, answer: Confirm) -> list[Reason] | None:
    change = _waiting_on(context, order)
    assert change
    assert change.requested_date
    if order.is_pending:
        day = answer.effective_date or change.requested_date
        if reasons := orders.out_of_bounds(context, order, day, asked_for=change.requested_date):
            return reasons
        order.effective_date = change.effective_date = day
    order.requested_date = change.requested_date
    questions.end(context, change, RequestStatus.COMPLETED)
    coverage.judge_afresh(context)
    elements = order.elements.but(status_reason=answer.status_reason)
    context.reply(question.kind.confirmation, order, to=change, sender=question.debtor, elements=elements)
    return None


def _deny(context: DecisionContext, question: Question | None, order: Order, reason: Reason) -> None:
    """Leaves the order as it was. With no question, it is the hub that denies it."""
    if change := _waiting_on(context, order):
        questions.end(context, change, RequestStatus.REJECTED, reason)
        sender = question.debtor if question else None
        context.reply(TransactionKind.DATE_CHANGE_REJECTION, order, to=change, sender=sender, reasons=(reason,))


def _deny_if_too_late(context: DecisionContext) -> None:
    if order := timeline.next_to_take_effect(context.point, context.today):
        _deny(context, None, order, _FELL_DUE)


def _waiting_on(context: DecisionContext, order: Order) -> DateChange | None:
    return next((each for each in context.point.changes_waiting(order) if isinstance(each, DateChange)), None)


PROCESS = ProcessDefinition(
    handlers=(
        Handler(
            command=ChangeDate,
            decide=change_date,
            models=(Model.AGENT,),
            elsewhere="Here the utility sets the dates. Ask it to reschedule the order.",
            about_request=lambda _, request: [ChangeDate(request_id=request.id, requested_date=date.min)],
        ),
    ),
    requests=(DateChange,),
    questions=(
        QuestionType(
            kind=TransactionKind.DATE_CHANGE_REQUEST,
            about=_MOVES,
            models=(Model.AGENT,),
            clause=_RULE,
            business_days=lambda profile: profile.deadlines.order_answer_business_days,
            confirmed=_grant,
            rejected=_deny,
        ),
    ),
    settle=_deny_if_too_late,
)
