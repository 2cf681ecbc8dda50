"""A seed makes a history: a list of moves, each with a seed of its own, so that any of them can be left out."""

from collections import Counter
from random import Random

from tests.simulation import moves
from tests.simulation.market import Market, founding_rulebook

SHORTEST, LONGEST = 5, 18


def invent(profile, seed):
    dice = Random(f"{profile} {seed}")
    weights = moves.EVERYWHERE | (moves.WITH_AN_AGENT if founding_rulebook(profile).current.has_agent else {})
    chosen = dice.choices(list(weights), list(weights.values()), k=dice.randint(SHORTEST, LONGEST))
    return [(move, dice.getrandbits(32)) for move in chosen]


def play(profile, seed, history, log=None):
    """Raises if the auditor objects or the rules fail. Returns how often each result was seen."""
    dice = Random(seed)
    market = Market(profile, dice, log)
    for move, own_seed in history:
        dice.seed(own_seed)
        move(market, market.sites[dice.random() < 0.1], dice)
    market.fall_silent()
    return sum((site.auditor.seen for site in market.sites), Counter())


def fault(profile, seed, history, log=None):
    try:
        play(profile, seed, history, log)
    except Exception as error:
        return error
    return None


def _kind(error):
    return getattr(error, "promise", type(error))


def shrink(profile, seed, history):
    """Leaves out moves for as long as the same promise is broken."""
    broken = _kind(fault(profile, seed, history))
    while True:
        shorter = (history[:at] + history[at + size :] for size in (4, 2, 1) for at in range(len(history)))
        still_failing = next((each for each in shorter if _kind(fault(profile, seed, each)) == broken), None)
        if still_failing is None:
            return history
        history = still_failing


def report(profile, seed):
    log = []
    error = fault(profile, seed, shrink(profile, seed, invent(profile, seed)), log)
    again = f"scripts/simulate --profile {profile} --seed {seed} --count 1"
    return "\n".join([f"Seed {seed} fails in {profile}. To see it again: {again}", *log, repr(error)])


def run(profile, seeds):
    """What was seen, and a report of the first failure if there is one."""
    seen = Counter()
    for seed in seeds:
        try:
            seen.update(play(profile, seed, invent(profile, seed)))
        except Exception:
            return seen, report(profile, seed)
    return seen, None
