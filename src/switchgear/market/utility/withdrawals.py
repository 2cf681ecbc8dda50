"""When an enrollment is called off: the customer's cancellation, and what becomes of the incumbent."""

from datetime import date, timedelta

from switchgear.market import cancellations, letters, losses
from switchgear.market.commands import Rescind
from switchgear.market.desk import Desk
from switchgear.market.elements import Elements
from switchgear.market.ids import Duns
from switchgear.market.outcome import Decision, LetterKind
from switchgear.market.reasons import ReasonCode
from switchgear.market.requests import Drop, Enrollment
from switchgear.market.utility import enrollments
from switchgear.market.utility.lane import Lane
from switchgear.market.vocabulary import DropKind, DropReason, RequestStatus


def rescind(desk: Desk, command: Rescind) -> Decision:
    """NY DR1.3.2, DR1.3.3. Past the cut-off the enrollment stands, until the first eligible date after it."""
    arrival, order = cancellations.receive(desk, rule="NY DR1.3.2")
    if order is not None and not isinstance(order, Enrollment):
        arrival.refuse(ReasonCode.NOT_PERMITTED, "Only an enrollment can be rescinded. To undo a drop, reinstate.")
    elif order is None or not order.is_pending:
        arrival.add([cancellations.why_not_open(desk, order, rule=arrival.rule)])
    if arrival.reasons or not isinstance(order, Enrollment):
        return arrival.reject(about=order)
    lane, cancellation = Lane(desk, order.program), arrival.request
    if lane.is_in_time(order.date):
        enrollments.call_off(desk, order, cancellations.rescinded(arrival.rule))
        settle_the_incumbent(lane, order, return_to_utility=command.return_to_utility)
    elif day := lane.schedule(arrival, order.date + timedelta(days=1)):
        cancellation.effective_date = day
        if not any(order.date < drop.date <= day for drop in lane.drops(order.party)):
            drop_for_the_customer(lane, order.party, day, enrollments.customer_of(order))
    else:
        return arrival.reject(about=order)
    cancellation.status = RequestStatus.COMPLETED
    return arrival.accept()


def settle_the_incumbent(lane: Lane, cancelled: Enrollment, *, return_to_utility: bool) -> None:
    """Writes the letters. The reinstatement follows by itself, once the loss is gone from the projection."""
    desk, held = lane.desk, lane.desk.point.current_period(lane.program)
    letters.write(desk, LetterKind.ENROLLMENT_CANCELLED, cancelled)
    if held is None or any(drop.date <= cancelled.date for drop in lane.drops(held.holder)):
        return
    if return_to_utility:
        drop_for_the_customer(lane, held.holder, cancelled.date, losses.holders_elements(desk, held))
        return
    for loss in lane.losses(held.holder):
        if loss.date == cancelled.date:
            letters.write(desk, LetterKind.REINSTATEMENT, loss)


def drop_for_the_customer(lane: Lane, party: Duns | None, day: date, elements: Elements) -> None:
    drop = lane.desk.start(
        Drop,
        kind=DropKind.REQUESTED,
        party=party,
        program=lane.program,
        status=RequestStatus.PENDING,
        effective_date=day,
        is_news=True,
        elements=elements.but(drop_reason=DropReason.CUSTOMER_REQUEST),
    )
    write_drop_letter(lane, drop)


def write_drop_letter(lane: Lane, drop: Drop) -> None:
    """RXQ.10.3.3.9, 10.3.4.5: with the last day to undo it, where that can be done."""
    can_be_undone = lane.settings.can_be_undone and lane.is_in_time(drop.date) and drop.party == lane.holder
    act_by = lane.last_day_to_cancel(drop.date) if can_be_undone and not lane.has_lost_consent(drop.party) else None
    letters.write(lane.desk, LetterKind.DROP, drop, act_by=act_by)
