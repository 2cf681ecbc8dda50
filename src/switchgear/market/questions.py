"""Transactions that wait for an answer, and their deadlines."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from switchgear.market.desk import Desk
from switchgear.market.ids import Duns
from switchgear.market.outcome import FollowUpKind, Transaction
from switchgear.market.point import Duty, Question
from switchgear.market.reasons import Reason, ReasonCode, because
from switchgear.market.requests import Cancellation, Order, Request
from switchgear.market.vocabulary import RequestStatus, TransactionKind

_ORDER_HAS_ENDED = because(
    ReasonCode.NOT_PENDING, "The order ended while this waited. Nothing more is needed.", rule="RXQ.11.3.2.32"
)
_ORDER_KINDS = (TransactionKind.ENROLLMENT_REQUEST, TransactionKind.DROP_REQUEST)
_PROFILE_SETS_THE_DUTY = (TransactionKind.DROP_REQUEST, TransactionKind.REINSTATEMENT_REQUEST)
_DUTIES = {"must": Duty.MUST_ANSWER, "need-not": Duty.MAY_ANSWER, "may-only-reject": Duty.MAY_ONLY_REJECT}


def ask(
    desk: Desk,
    kind: TransactionKind,
    request: Request,
    *,
    to: Duns,
    only_reports: bool = False,
    within_days: int | None = None,
    **details: Any,
) -> Transaction:
    """Sends a transaction and starts the deadline for its answer."""
    transaction = desk.send(kind, request, to=to, **details)
    deadlines = desk.rules.profile.deadlines
    duty, business_days = Duty.MUST_ANSWER, within_days or deadlines.other_answer_business_days
    if to == desk.point.distribution_company:
        if kind in _ORDER_KINDS:
            business_days = deadlines.order_answer_business_days
    elif kind in _PROFILE_SETS_THE_DUTY and request.program is None:
        duty = _DUTIES[deadlines.supplier_answers]
    question = Question(
        id=transaction.id,
        request_id=request.id,
        kind=kind,
        debtor=to,
        asked_at=desk.now,
        duty=duty,
        only_reports=only_reports,
        business_days=business_days,
    )
    if duty is Duty.MUST_ANSWER:
        question.answer_by = desk.rules.calendar_of(to).deadline(desk.now, business_days)
    desk.point.questions += (question,)
    return transaction


def report(desk: Desk, kind: TransactionKind, request: Request, *, to: Duns, **details: Any) -> None:
    """Tells of a decision that stands. The recipient may still object, and the operator then hears of it."""
    ask(desk, kind, request, to=to, only_reports=True, **details)


def close(desk: Desk, question: Question) -> None:
    question.answered_at = question.answered_at or desk.now
    question.closed_at = desk.now


def end(desk: Desk, request: Request, status: RequestStatus, *reasons: Reason) -> None:
    """When a request ends, so do the questions about it, and any cancellation that waits on it."""
    request.status = status
    request.reasons = reasons
    if isinstance(request, Order) and request.cancellation_pending:
        request.cancellation_pending = False
        for cancellation in desk.point.open_requests(Cancellation):
            if cancellation.order_id == request.id:
                end(desk, cancellation, RequestStatus.CANCELLED, _ORDER_HAS_ENDED)
    for question in desk.point.questions:
        if question.request_id == request.id and question.closed_at is None and not question.only_reports:
            question.closed_at = desk.now


def _running(desk: Desk) -> list[tuple[Question, datetime]]:
    return [(each, each.answer_by) for each in desk.point.questions if each.answer_by and each.is_running]


def deadlines(desk: Desk) -> Iterator[datetime]:
    return (deadline for _, deadline in _running(desk))


def move_deadlines(desk: Desk) -> None:
    """After a change to the calendar. A deadline that has passed stays where it was."""
    for question, _ in _running(desk):
        question.answer_by = desk.rules.calendar_of(question.debtor).deadline(question.asked_at, question.business_days)


def send_overdue_notices(desk: Desk) -> None:
    for question, deadline in _running(desk):
        request = desk.point.request(question.request_id)
        if deadline > desk.now or request is None:
            continue
        question.overdue = True
        desk.send(TransactionKind.OVERDUE_NOTICE, request, to=question.debtor, in_reply_to=question.id)
        desk.follow_up(
            FollowUpKind.ANSWER_OVERDUE,
            f"{desk.rules.participants[question.debtor].name} has not answered the {question.kind.words} in time.",
            request,
            participant=question.debtor,
            transaction_id=question.id,
        )
