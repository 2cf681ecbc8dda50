"""The two ways into the rules. Both are pure: the same point, input and rulebook give the same outcome."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from switchgear.market import answers, clockwork, commands, contacts, premises
from switchgear.market.agent import cancellations, inspections, orders
from switchgear.market.commands import Command, Input
from switchgear.market.demand_response.handlers import DEMAND_RESPONSE
from switchgear.market.desk import Desk
from switchgear.market.outcome import Decision, Outcome
from switchgear.market.point import Point
from switchgear.market.rulebook import Rulebook
from switchgear.market.utility import drops, enrollments, reinstatements, relocations, rescheduling, withdrawals
from switchgear.market.utility.commands import Reinstate, Relocate, RequestDrop, Reschedule


def _switch(desk: Desk, command: commands.Switch) -> Decision:
    return (orders.switch if desk.rules.has_agent else enrollments.switch)(desk, command)


def _rescind(desk: Desk, command: commands.Rescind) -> Decision:
    named = desk.named_request
    is_the_agents = desk.rules.has_agent and not (named and named.program)
    return (cancellations.rescind if is_the_agents else withdrawals.rescind)(desk, command)


HANDLERS: dict[type[Command], Callable[[Desk, Any], Decision]] = {
    commands.MoveIn: orders.move_in,
    commands.Switch: _switch,
    commands.MoveOut: orders.move_out,
    commands.Confirm: answers.confirm_or_reject,
    commands.Reject: answers.confirm_or_reject,
    commands.Cancel: cancellations.cancel,
    commands.Rescind: _rescind,
    commands.RequireInspection: inspections.require,
    commands.RespondToInspection: inspections.respond,
    commands.ChangeContact: contacts.change,
    commands.ChangePremise: premises.change,
    RequestDrop: drops.request_drop,
    Reinstate: reinstatements.reinstate,
    Reschedule: rescheduling.reschedule,
    Relocate: relocations.relocate,
    **DEMAND_RESPONSE,
}


def decide(point: Point | None, received: Input, rulebook: Rulebook, second: Point | None = None) -> Outcome:
    """Judges an input as of its receipt, after whatever fell due before.

    `point` is None if the input names no real point. `second` is the account that a relocation moves to.
    """
    points = [each for each in (point, second) if each]
    moment = max([received.received_at, *(each.clock for each in points if each.clock)])
    revision = max([received.revision, *(each.revision for each in points)])
    desk = _desk_at(point, received, rulebook, moment, revision)
    desk.second = _desk_at(second, received, rulebook, moment, revision) if second else None
    decision = HANDLERS[type(received.command)](desk, received.command)
    outcome = _settled(desk)
    outcome.second = _settled(desk.second) if desk.second else None
    outcome.decision = decision.but(first_available_date=desk.first_available_date)
    outcome.judged_at = desk.now
    return outcome


def _desk_at(point: Point | None, received: Input, rulebook: Rulebook, moment: datetime, revision: int) -> Desk:
    desk = Desk(point, rulebook, moment, received)
    if point:
        clockwork.run_until(desk, moment, revision)
    clockwork.move_to(desk, moment, revision)
    return desk


def _settled(desk: Desk) -> Outcome:
    desk.announce()
    if desk.found:
        clockwork.settle(desk)
    return _finish(desk)


def catch_up(point: Point, rulebook: Rulebook, until: datetime) -> Outcome:
    """Does whatever falls due at the point up to and including that moment."""
    desk = Desk(point, rulebook, until)
    clockwork.run_until(desk, until, rulebook.revision_at(until))
    return _finish(desk)


def _finish(desk: Desk) -> Outcome:
    outcome = desk.outcome()
    outcome.due_at = clockwork.next_due(desk) if desk.found else None
    return outcome
