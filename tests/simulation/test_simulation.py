import ast
import subprocess
import sys
from datetime import timedelta
from itertools import product
from pathlib import Path

import pytest

from switchgear.market.decide import catch_up, is_caught_up
from switchgear.market.engine import questions, timeline, timers
from switchgear.market.engine.context import DecisionContext
from switchgear.market.model.elements import Elements
from switchgear.market.model.outcome import Outcome
from switchgear.market.processes import holds, losses
from switchgear.market.processes.agent import coverage
from switchgear.market.processes.reversing import reversal
from switchgear.market.processes.transfers import gains, handovers
from switchgear.market.profiles.profile import SHIPPED_NAMES
from tests.simulation import histories

HERE = Path(__file__).parent
IN_PROGRAMS = {"DR_ENROLLMENT COMPLETED", "DR_ENROLLMENT CANCELLED OTHER", "REINSTATEMENT COMPLETED"}
WITH_AN_AGENT = {
    "MOVE_IN COMPLETED",
    "MOVE_OUT COMPLETED",
    "SWITCH COMPLETED",
    "SWITCH CANCELLED SUPERSEDED_BY_MOVE_IN",
    "SWITCH CANCELLED CUSTOMER_RESCINDED",
    "MOVE_IN CANCELLED NO_RESPONSE",
    "CANCELLATION REJECTED TOO_LATE",
    "DATE_CHANGE COMPLETED",
    "MOVE_OUT CANCELLED UNEXECUTABLE",
    "SWITCH CANCELLED RETURNED",
    "MOVE_IN CANCELLED RETURNED",
    "CONTINUOUS_SERVICE COMPLETED",
    "CONTINUOUS_SERVICE CANCELLED OTHER",
    "DATE_CHANGE REJECTED TOO_LATE",
    "LOSS CANCELLED OTHER",
    "TRANSFER COMPLETED",
    "TRANSFER CANCELLED NOT_SUPPLIER_OF_RECORD",
    "MOVE_IN CANCELLED SUPPLIER_EXITED",
}
RUN_BY_THE_UTILITY = {
    "SWITCH COMPLETED",
    "SWITCH CANCELLED CUSTOMER_REQUEST",
    "SWITCH CANCELLED CUSTOMER_RESCINDED",
    "DROP COMPLETED",
    "DROP CANCELLED SERVICE_POINT_INACTIVE",
    "LOSS CANCELLED OTHER",
    "RELOCATION COMPLETED",
    "SWITCH CANCELLED SUPPLIER_EXITED",
}


@pytest.mark.parametrize("profile", SHIPPED_NAMES)
def test_random_histories_pass_the_auditor_and_reach_the_crossings(profile):
    seen, failure = histories.run(profile, [*range(200), *filter(histories.has_programs, range(200, 1000))])
    assert failure is None, failure
    assert set(seen) >= IN_PROGRAMS | (WITH_AN_AGENT if profile in ("naesb-ra", "texas") else RUN_BY_THE_UTILITY)


@pytest.mark.parametrize("profile", SHIPPED_NAMES)
def test_a_point_that_is_caught_up_has_nothing_to_catch_up_on(profile):
    seen = set()

    def check(market):
        """Takes the outcomes from before this move too, since it may have amended the rules."""
        outcomes.extend(Outcome(point=site.point, due_at=site.due_at) for site in market.sites if site.point.clock)
        for last, days in product(outcomes[-4:], (0, 1, 10)):
            until = market.now + timedelta(days=days)
            seen.add(is_done := is_caught_up(last, market.rulebook, until))
            assert not is_done or catch_up(last.point, market.rulebook, until) == last

    for seed in range(60):
        outcomes = []
        histories.play(profile, seed, histories.invent(profile, seed), after_each=check)
    assert seen == {True, False}


def tell_the_loser_who_is_coming(context, period):
    return Elements(customer=context.point.orders()[-1].elements.customer)


def forget_the_former_customer(point, order, replaced, restore=timeline.restore):
    restore(point, order, replaced.but(customer=None))


def leave_the_gainer_in_place(point, order, replaced):
    point.customer = replaced.customer


def judge_coverage_in_silence(context, judge=coverage.judge_afresh):
    sent = len(context.transactions)
    judge(context)
    del context.transactions[sent:]


def fire_timers_at_the_workers_own_time(context, rulebook, until):
    timers.move_to(context, rulebook, until, context.point.revision)
    timers.settle(context)


@pytest.mark.parametrize(
    ("module", "name", "sabotage", "promise"),
    [
        (timeline, "_ends", lambda *_: False, "one holder a day"),
        (questions, "_lapses", lambda _: (), "every request ends"),
        (losses, "is_time_to_tell", lambda *_: False, "notices of completion keep a book"),
        (losses, "holders_elements", tell_the_loser_who_is_coming, "nobody is sent a rival's name or customer"),
        (timeline, "restore", forget_the_former_customer, "a reversed order leaves no trace"),
        (timeline, "restore", leave_the_gainer_in_place, "a reversed order leaves no trace"),
        (holds, "put_back", lambda *_: None, "a reversal puts the holds back"),
        (reversal, "loss_caused_by", lambda *_: None, "a feed gives the days served"),
        (DecisionContext, "tell_of_book", lambda *_: None, "notices of completion keep a book"),
        (coverage, "judge_afresh", judge_coverage_in_silence, "the power stays on as the company was told"),
        (coverage, "judge_afresh", lambda _: None, "the power stays on as the company was told"),
        (timers, "_fire_timers", fire_timers_at_the_workers_own_time, "one clock jump equals many"),
        (gains, "enroll", lambda *_: None, "a leaver serves no day from its date"),
        (handovers, "_gainer", lambda *_: None, "no customer is left without a supplier"),
    ],
)
def test_the_auditor_catches_a_broken_rule(monkeypatch, module, name, sabotage, promise):
    monkeypatch.setattr(module, name, sabotage)
    faults = (histories.fault("naesb-ra", seed, histories.invent("naesb-ra", seed)) for seed in range(1000))
    assert promise in (getattr(fault, "promise", None) for fault in faults)


def test_a_failure_gives_its_seed_and_the_fewest_moves_that_show_it(monkeypatch):
    monkeypatch.setattr(questions, "_lapses", lambda _: ())
    _, failure = histories.run("texas", range(100))
    seed = int(failure.split()[1])
    assert f"scripts/simulate --profile texas --seed {seed} --count 1" in failure
    assert "every request ends" in failure
    assert len(histories.shrink("texas", seed, histories.invent("texas", seed))) == 1


@pytest.mark.parametrize("file", ["auditor.py", "feeds.py", "register_checks.py", "leavers.py"])
def test_the_auditor_shares_no_code_with_the_rules(file):
    imports = (node for node in ast.walk(ast.parse((HERE / file).read_text())) if "Import" in type(node).__name__)
    modules = {getattr(node, "module", None) or alias.name for node in imports for alias in node.names}
    assert modules <= {*sys.stdlib_module_names, "msgspec", "tests.simulation.feeds", "tests.simulation.auditor"}


def test_the_command_counts_what_passed():
    command = [sys.executable, "-m", "tests.simulation", "--count", "3", "--profile", "texas", "--jobs", "2"]
    done = subprocess.run(command, cwd=HERE.parent.parent, capture_output=True, text=True, check=True)
    assert done.stdout == "texas: 3 of 3 histories passed\n"
