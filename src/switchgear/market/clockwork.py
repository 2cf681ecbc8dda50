"""What happens by itself as time passes, and when the rules must next look at a point."""

from collections.abc import Iterator
from datetime import datetime

from switchgear.market import expiry, losses, premises, questions, timeline
from switchgear.market.agent import cancellations, dates, evaluation, orders
from switchgear.market.demand_response import endings
from switchgear.market.desk import Desk
from switchgear.market.reasons import ReasonCode, because
from switchgear.market.requests import Order
from switchgear.market.utility import enrollments, leftovers
from switchgear.market.vocabulary import RequestStatus

_CUSTOMER_HAS_LEFT = because(ReasonCode.OTHER, "The customer has left the premise. Do not serve it.", rule="RXQ.24.3.5")


def run_until(desk: Desk, until: datetime, revision: int) -> None:
    """Takes the point through each timer and each change of the calendar in turn, each at its own moment."""
    point, rulebook = desk.point, desk.rulebook
    if point.clock is None:
        return
    for edition in rulebook.editions[point.revision : revision] if point.has_open_business else ():
        if edition.amendment.retimes:
            _fire_timers(desk, edition.made_at)
            move_to(desk, edition.made_at, edition.revision)
            questions.move_deadlines(desk)
            dates.extend_rescission_periods(desk)
            enrollments.move_cutoffs(desk)
            settle(desk)
    _fire_timers(desk, until)


def _fire_timers(desk: Desk, until: datetime) -> None:
    point = desk.point
    assert point.clock
    move_to(desk, point.clock, point.revision)
    while (due := next_due(desk)) and due <= until:
        move_to(desk, due, point.revision)
        settle(desk)


def move_to(desk: Desk, moment: datetime, revision: int) -> None:
    """A point's time never runs back: an input that commits after a later timer has fired is judged at that moment."""
    if point := desk.found:
        moment = point.clock = max(moment, point.clock or moment)
        revision = point.revision = max(revision, point.revision)
    desk.now, desk.rules = moment, desk.rulebook.at(revision)


def settle(desk: Desk) -> None:
    """The steps of one instant, in their fixed order. They repeat after each order that takes effect."""
    while desk.point.has_open_business:
        questions.send_overdue_notices(desk)
        expiry.expire(desk)
        cancellations.deny_those_too_late(desk)
        premises.apply_those_due(desk)
        while verdict := evaluation.next_verdict(desk.point, desk.rules, desk.today):
            orders.strike(desk, verdict.loser, verdict.reason, winner=verdict.winner)
        endings.review_cases(desk)
        leftovers.cancel_pointless_drops(desk)
        losses.tell_losers(desk)
        desk.announce()
        due = next((order for order in timeline.pending_orders(desk.point) if order.date <= desk.today), None)
        if due is None:
            return
        _take_effect(desk, due)
    desk.announce()


def _take_effect(desk: Desk, order: Order) -> None:
    for period in timeline.apply(desk.point, order):
        losses.complete(desk, period)
    questions.end(desk, order, RequestStatus.COMPLETED)
    desk.announce()
    for enrollment in timeline.left_behind(desk.point, order):
        if enrollment.program:
            enrollments.call_off(desk, enrollment, _CUSTOMER_HAS_LEFT)
        else:
            orders.strike(desk, enrollment, evaluation.switch_lapses(order), winner=order)


def next_due(desk: Desk) -> datetime | None:
    """Timers are derived from the point, so none can be forgotten or left over."""
    moments = _moments(desk) if desk.point.has_open_business else ()
    return min((moment for moment in moments if moment > desk.now), default=None)


def _moments(desk: Desk) -> Iterator[datetime]:
    calendar = desk.rules.calendar
    yield from questions.deadlines(desk)
    yield from expiry.moments(desk)
    yield from endings.moments(desk)
    yield from (calendar.start_of(change.date) for change in premises.pending(desk.point))
    for order in timeline.pending_orders(desk.point):
        yield calendar.start_of(order.date)
        if desk.rules.has_agent:
            yield calendar.start_of(evaluation.window_opens(order, desk.rules))
