"""The ways into the rules. All are pure: the same point, input and rulebook give the same outcome."""

from datetime import date, datetime

from switchgear.market.edition import EDITION
from switchgear.market.engine import timers
from switchgear.market.engine.context import DecisionContext
from switchgear.market.engine.projection import Projection, project
from switchgear.market.engine.rulebook import Rulebook, Rules
from switchgear.market.model.commands import Input
from switchgear.market.model.outcome import Outcome
from switchgear.market.model.point import Point
from switchgear.market.processes.all import CATALOG


def decide(point: Point | None, received: Input, rulebook: Rulebook, second: Point | None = None) -> Outcome:
    """Judges an input as of its receipt, after whatever fell due before.

    `point` is None if the input names no real point. `second` is the other point of an input that concerns two.
    """
    points = [each for each in (point, second) if each]
    moment = max([received.received_at, *(each.clock for each in points if each.clock)])
    revision = max([received.revision, *(each.revision for each in points)])
    context = _context_at(point, received, rulebook, moment, revision)
    context.second = _context_at(second, received, rulebook, moment, revision) if second else None
    handler = context.handler
    decision = handler.decide(context, received.command)
    assert context.model in handler.models or not decision.accepted, "a handler must check the model"
    outcome = _settled(context)
    outcome.second = _settled(context.second) if context.second else None
    outcome.decision = decision.but(first_available_date=context.first_available_date, edition=EDITION)
    outcome.judged_at = context.now
    return outcome


def catch_up(point: Point, rulebook: Rulebook, until: datetime) -> Outcome:
    """Does whatever falls due at the point up to and including that moment."""
    context = DecisionContext(point, CATALOG, rulebook.current, until, id_secret=rulebook.id_secret)
    timers.run_until(context, rulebook, until, rulebook.revision_at(until))
    return _finish(context)


def is_caught_up(outcome: Outcome, rulebook: Rulebook, until: datetime) -> bool:
    """Whether `catch_up` would find nothing to do after this outcome."""
    knows_the_rules = outcome.point is None or outcome.point.revision == rulebook.revision
    return knows_the_rules and (outcome.due_at is None or outcome.due_at > until)


def forecast(point: Point, rules: Rules, today: date) -> Projection:
    """Works out the point's timeline if every pending order takes its course."""
    return project(DecisionContext(point, CATALOG, rules, rules.calendar.start_of(today)))


def _context_at(
    point: Point | None, received: Input, rulebook: Rulebook, moment: datetime, revision: int
) -> DecisionContext:
    context = DecisionContext(point, CATALOG, rulebook.current, moment, id_secret=rulebook.id_secret, received=received)
    if point:
        timers.run_until(context, rulebook, moment, revision)
    timers.move_to(context, rulebook, moment, revision)
    return context


def _settled(context: DecisionContext) -> Outcome:
    context.announce()
    if context.found:
        timers.settle(context)
    return _finish(context)


def _finish(context: DecisionContext) -> Outcome:
    outcome = context.outcome()
    if outcome.point:
        outcome.point.edition, outcome.due_at = EDITION, timers.next_due(context)
    return outcome
