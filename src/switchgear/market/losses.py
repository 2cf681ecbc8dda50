"""Who loses the point, and when they are told.

One comparison serves every profile and lane: the ends of service in the projection, against those that their holders
know of. Its test is that each supplier can work out, from its own feed alone, exactly the days that it serves.
"""

from switchgear.market import questions
from switchgear.market.agent import evaluation
from switchgear.market.desk import Desk
from switchgear.market.elements import Customer, Elements
from switchgear.market.point import Period
from switchgear.market.projection import End, project
from switchgear.market.reasons import ReasonCode, because
from switchgear.market.requests import Drop
from switchgear.market.vocabulary import DropKind, DropReason, RequestStatus, TransactionKind

_WITHDRAWN = because(
    ReasonCode.OTHER,
    "The order behind this loss was cancelled or overtaken. Disregard this date; any other will be sent to you.",
    rule="RXQ.11.3.2.26",
)


def tell_losers(desk: Desk) -> None:
    point = desk.point
    if not any(request.is_pending for request in point.requests):
        return
    ends = project(point, desk.rules, desk.today).ends
    for loss in point.pending_losses():
        if not any(_tells_of(loss, end.period) for end in ends):
            _withdraw(desk, loss)
    for end in ends:
        if not _is_known(desk, end) and _is_time_to_tell(desk, end):
            _tell(desk, end)


def complete(desk: Desk, ended: Period) -> None:
    for loss in desk.point.pending_losses():
        if _tells_of(loss, ended):
            questions.end(desk, loss, RequestStatus.COMPLETED)
            # Ahead of any start on that date, or a holder that follows itself would read the two the wrong way round.
            desk.send(TransactionKind.STATUS_NOTICE, loss, to=ended.holder)


def _is_known(desk: Desk, end: End) -> bool:
    """A holder knows of an end that it was told of or asked for, even if another order will turn out to cause it."""
    drops = desk.point.open_requests(Drop)
    return end.cause.party == end.period.holder or any(
        each.is_pending and _tells_of(each, end.period) for each in drops
    )


def _tells_of(loss: Drop, ended: Period) -> bool:
    """An end is a holder and a date. A new cause alone is no news."""
    return (loss.program, loss.party, loss.date) == (ended.program, ended.holder, ended.end)


def _is_time_to_tell(desk: Desk, end: End) -> bool:
    if desk.rules.profile.orders.loser_is_told == "at-confirmation" or not desk.rules.has_agent or end.cause.program:
        return True
    return evaluation.window_opens(end.cause, desk.rules) <= desk.today


def _withdraw(desk: Desk, loss: Drop) -> None:
    assert loss.party
    questions.end(desk, loss, RequestStatus.CANCELLED, _WITHDRAWN)
    questions.report(desk, TransactionKind.CANCEL_REQUEST, loss, to=loss.party)


def _tell(desk: Desk, end: End) -> None:
    loss = desk.start(
        Drop,
        kind=DropKind.LOSS,
        party=end.period.holder,
        program=end.period.program,
        status=RequestStatus.PENDING,
        effective_date=end.date,
        elements=holders_elements(desk, end.period).but(drop_reason=_reason(end)),
    )
    questions.report(desk, TransactionKind.DROP_REQUEST, loss, to=end.period.holder)


def _reason(end: End) -> DropReason:
    if end.cause.is_move_in:
        return DropReason.NEW_OCCUPANT
    return DropReason.SWITCHED if end.cause.is_switch else DropReason.CUSTOMER_MOVED


def holders_elements(desk: Desk, period: Period) -> Elements:
    """What a holder is told with an end of service: its own customer, never the next one."""
    point = desk.point
    enrollment = point.request(period.enrollment_id)
    has_begun = enrollment is None or enrollment.status is RequestStatus.COMPLETED
    customer = (point.customer if has_begun else None) or (enrollment.elements.customer if enrollment else None)
    return Elements(
        customer=Customer(name=customer.name) if customer else None,
        zip=point.address.zip,
        supplier_account_number=period.account_number,
        previous_account_number=point.previous_account_numbers[-1] if point.previous_account_numbers else None,
    )
