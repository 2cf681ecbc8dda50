"""The two ways into the rules. Both are pure: the same point, input and rulebook give the same outcome."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from switchgear.market import answers, clockwork, commands, contacts, premises
from switchgear.market.agent import cancellations, inspections, orders
from switchgear.market.commands import Command, Input
from switchgear.market.desk import Desk
from switchgear.market.outcome import Decision, Outcome
from switchgear.market.point import Point
from switchgear.market.rulebook import Rulebook

HANDLERS: dict[type[Command], Callable[[Desk, Any], Decision]] = {
    commands.MoveIn: orders.move_in,
    commands.Switch: orders.switch,
    commands.MoveOut: orders.move_out,
    commands.Confirm: answers.confirm_or_reject,
    commands.Reject: answers.confirm_or_reject,
    commands.Cancel: cancellations.cancel,
    commands.Rescind: cancellations.rescind,
    commands.RequireInspection: inspections.require,
    commands.RespondToInspection: inspections.respond,
    commands.ChangeContact: contacts.change,
    commands.ChangePremise: premises.change,
}


def decide(point: Point | None, received: Input, rulebook: Rulebook) -> Outcome:
    """Judges an input as of its receipt, after whatever fell due before. `point` is None if it names no real point."""
    desk = Desk(point, rulebook, received.received_at, received)
    if point:
        clockwork.run_until(desk, received.received_at, received.revision)
    clockwork.move_to(desk, received.received_at, received.revision)
    decision = HANDLERS[type(received.command)](desk, received.command)
    desk.announce()
    if point:
        clockwork.settle(desk)
    outcome = _finish(desk)
    outcome.decision = decision.but(first_available_date=desk.first_available_date)
    outcome.judged_at = desk.now
    return outcome


def catch_up(point: Point, rulebook: Rulebook, until: datetime) -> Outcome:
    """Does whatever falls due at the point up to and including that moment."""
    desk = Desk(point, rulebook, until)
    clockwork.run_until(desk, until, rulebook.revision_at(until))
    return _finish(desk)


def _finish(desk: Desk) -> Outcome:
    outcome = desk.outcome()
    outcome.due_at = clockwork.next_due(desk) if desk.found else None
    return outcome
