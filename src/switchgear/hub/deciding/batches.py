"""Deciding: lock some points, run their inputs and timers through the rules, and store it all in one commit."""

import secrets
from collections import defaultdict
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import asyncpg
import msgspec

from switchgear.hub.deciding import letters
from switchgear.hub.hub import Hub, Market
from switchgear.hub.signals import Hint
from switchgear.logs import log
from switchgear.market.decide import catch_up, decide, is_caught_up
from switchgear.market.model.ids import Id
from switchgear.market.model.outcome import FollowUp, FollowUpKind, Outcome, Transaction
from switchgear.market.model.point import Point
from switchgear.store import feeds, inbox, points, requests
from switchgear.store.database import Connection
from switchgear.store.feeds import Judgement
from switchgear.store.inbox import Waiting
from switchgear.store.writes import together

_FEWEST_INPUTS_A_POINT = 4
_REFUSED_BY_THE_DATABASE = (
    asyncpg.IntegrityConstraintViolationError,
    asyncpg.DataError,
    asyncpg.ProgramLimitExceededError,
)


@dataclass(slots=True, eq=False)
class Work:
    """One point's share of a batch, or one input that names no real point."""

    point_id: int | None
    waiting: list[Waiting]
    loaded: Point | None = None
    held: bool = False
    has_every_input: bool = True
    outcomes: list[tuple[Waiting | None, Outcome]] = field(default_factory=list)
    failure: FollowUp | None = None

    @property
    def point(self) -> Point | None:
        return self.outcomes[-1][1].point if self.outcomes else self.loaded

    @property
    def undecided(self) -> list[Waiting]:
        return self.waiting[len(self.outcomes) :]


async def evaluate(hub: Hub, market_id: int) -> int:
    """Decides a batch of each sender's oldest inputs. Returns the batch's size."""
    senders = await inbox.senders_waiting(hub.db, market_id)

    async def take(db: Connection, market: Market, size: int) -> list[Work]:
        claimed, strays = await inbox.claim_inputs(db, market.id, senders, size)
        return await _load(db, market, claimed, size) + [Work(None, [waiting]) for waiting in strays]

    return await _process(hub, market_id, take) if senders.duns else 0


async def fire_timers(hub: Hub, market_id: int) -> int:
    """Does what has fallen due at a batch of points. Returns the batch's size."""

    async def take(db: Connection, market: Market, size: int) -> list[Work]:
        return await _load(db, market, await inbox.claim_points_with_timers(db, market.id, size, market.now), size)

    return await _process(hub, market_id, take)


async def _process(hub: Hub, market_id: int, take: Callable[[Connection, Market, int], Awaitable[list[Work]]]) -> int:
    """A batch that the database refuses is begun again, since a savepoint would cost a multixact for each point."""

    async def attempt(store: Callable[[Connection, Market, Sequence[Work]], Awaitable[None]]) -> int:
        async with hub.locked(market_id, alone=False) as (db, market):
            batch = await take(db, market, hub.settings.batch_size)
            _run(batch, market)
            await store(db, market, batch)
        return _pass_on(hub, market, batch)

    try:
        return await attempt(_store)
    except _REFUSED_BY_THE_DATABASE:
        return await attempt(_store_point_by_point)


def _pass_on(hub: Hub, market: Market, committed: Sequence[Work]) -> int:
    if committed:
        hub.signals.hint(Hint.FEEDS, market.id)
    for waiting, outcome in (each for work in committed for each in work.outcomes):
        if waiting and (decision := outcome.decision):
            log.info(
                "decided",
                market=market.id,
                submission=waiting.number,
                accepted=decision.accepted,
                reasons=[reason.code for reason in decision.reasons],
                request=decision.request_id,
            )
    return len(committed)


async def _load(db: Connection, market: Market, point_ids: set[int], size: int) -> list[Work]:
    if not point_ids:
        return []
    share = max(_FEWEST_INPUTS_A_POINT, size // len(point_ids))
    waiting = await inbox.waiting_at(db, market.id, point_ids, each=share)
    # A relocation needs both of its points. If another worker has one, it waits for a later batch.
    while (others := {id for each in waiting for id in each.point_ids} - point_ids) and (
        claimed := await inbox.claim_points(db, market.id, others)
    ):
        point_ids = point_ids | claimed
        waiting += await inbox.waiting_at(db, market.id, claimed, each=share)
    by_point = defaultdict(list)
    for each in waiting:
        by_point[each.row["point"]].append(each)
    named = [each.row["request_id"] for each in waiting if each.row["request_id"]]
    in_order_of_receipt = dict.fromkeys([*by_point, *sorted(point_ids)])
    batch = {id: Work(id, by_point[id], has_every_input=len(by_point[id]) < share) for id in in_order_of_receipt}
    await _read_points(db, market, batch, named)
    return list(batch.values())


async def _read_points(db: Connection, market: Market, batch: dict[int, Work], named: Sequence[Id]) -> None:
    """A point that cannot be read is set aside alone, and once."""
    try:
        for id, point in (await points.load_to_decide(db, market.id, batch, named=named)).items():
            batch[id].loaded, batch[id].held = point, point.held
    except msgspec.DecodeError as error:
        for id, work in batch.items():
            if len(batch) > 1:
                await _read_points(db, market, {id: work}, named)
            elif await points.is_held(db, market.id, id):
                work.held = True
            else:
                _set_aside(work, market, error)


def _run(batch: Sequence[Work], market: Market) -> None:
    at_point = {work.loaded.id: work for work in batch if work.loaded}
    inputs = {waiting.number: (waiting, work) for work in batch for waiting in work.waiting}
    for _, (waiting, own) in sorted(inputs.items()):
        works = [at_point[id] for id in waiting.point_ids if id in at_point] or [own]
        is_next = all(not work.held and work.undecided and work.undecided[0].number == waiting.number for work in works)
        if is_next and len(works) >= len(waiting.point_ids):
            _decide(waiting, works, market)
    for work in at_point.values():
        # Most points have just had a decision, which looked at their timers.
        if work.outcomes and is_caught_up(work.outcomes[-1][1], market.rulebook, market.now):
            continue
        # A timer must not overtake an input that came before it and is still waiting.
        if work.point and work.has_every_input and not work.held and not work.undecided:
            try:
                work.outcomes.append((None, catch_up(work.point, market.rulebook, market.now)))
            except Exception as error:
                _set_aside(work, market, error)


def _decide(waiting: Waiting, works: Sequence[Work], market: Market) -> None:
    first, *others = works
    try:
        outcome = decide(first.point, waiting.read(), market.rulebook, *(other.point for other in others))
    except Exception as error:
        _set_aside(first, market, error)
        return
    first.outcomes.append((waiting, outcome))
    if outcome.second:
        others[0].outcomes.append((waiting, outcome.second))


def _set_aside(work: Work, market: Market, error: Exception) -> None:
    """Holds the point with what is left of its inputs, since nothing may overtake the one that failed."""
    point_id = work.point_id
    culprit = next(iter(work.undecided), None)
    log.error("set aside", market=market.id, point=point_id, submission=culprit and culprit.number, exc_info=error)
    what = f"the submission {culprit.row['reference']!r}" if culprit else "a timer"
    work.held = True
    work.failure = FollowUp(
        id=f"fup_{secrets.token_hex(12)}",
        kind=FollowUpKind.SET_ASIDE,
        opened_at=market.now,
        summary=f"The hub failed on {what} ({type(error).__name__}). Its point is held until it is retried.",
        participant=culprit.row["sender"] if culprit else None,
        point_id=point_id,
    )


async def _store_point_by_point(db: Connection, market: Market, batch: Sequence[Work]) -> None:
    linked = [work for work in batch if any(len(waiting.point_ids) > 1 for waiting in work.waiting)]
    for share in (linked, *([work] for work in batch if work not in linked)):
        try:
            async with db.transaction():
                await _store(db, market, share)
        except _REFUSED_BY_THE_DATABASE as error:
            for work in share:
                work.outcomes.clear()
                _set_aside(work, market, error)
            await _store(db, market, share)


async def _store(db: Connection, market: Market, batch: Sequence[Work]) -> None:
    _hold_both_points(batch)
    outcomes = [outcome for work in batch for _, outcome in work.outcomes]
    due = {outcome.point.id: outcome.due_at for outcome in outcomes if outcome.point}
    stored = {each.id for work in batch if work.loaded for each in work.loaded.requests}
    changed = {each.id: each for outcome in outcomes for each in outcome.requests}.values()
    asked = {each.id: (outcome.point.id, each) for outcome in outcomes if outcome.point for each in outcome.questions}
    async with together(db, market.id) as writes:
        await points.update(writes, [(work.loaded, work.point) for work in batch if work.loaded and work.point])
        points.set_timers(writes, due | {work.point_id: None for work in batch if work.held and work.point_id})
        requests.update(writes, [each for each in changed if each.id in stored])
        requests.add(writes, [each for each in changed if each.id not in stored])
        requests.save_questions(writes, asked.values())
    await requests.add_audiences(db, market.id, changed)
    failures = [work.failure for work in batch if work.failure]
    await requests.add_follow_ups(db, market.id, [*(each for one in outcomes for each in one.follow_ups), *failures])
    await requests.add_letters(db, market.id, (each for outcome in outcomes for each in outcome.letters))
    # Only a point with an earlier request can have a letter that this batch has made untrue.
    with_a_past = (work for work in batch if work.loaded and (work.loaded.requests or len(work.waiting) > 1))
    as_decided = {work.point.id: work.point for work in with_a_past if work.point}
    await letters.keep_true(db, market, as_decided, {each.id for each in changed})
    if held := [work for work in batch if work.held]:
        point_ids = {work.point_id for work in held if work.point_id}
        # A relocation whose other point another worker has goes on waiting there, until a batch has both.
        undecided = [each.number for work in held for each in work.undecided if point_ids.issuperset(each.point_ids)]
        await inbox.hold(db, market.id, list(point_ids), undecided)
    await feeds.append(db, market.id, _journal(batch))


def _hold_both_points(batch: Sequence[Work]) -> None:
    """A relocation that is held at one of its points holds the other, or a later input there would overtake it."""
    at_point = {work.point_id: work for work in batch}
    unvisited = [work for work in batch if work.held]
    while unvisited:
        for id in (id for waiting in unvisited.pop().undecided for id in waiting.point_ids):
            if (other := at_point.get(id)) and not other.held:
                other.held = True
                unvisited.append(other)


def _journal(batch: Sequence[Work]) -> list[Transaction | Judgement]:
    """In order of time, and for one moment in order of receipt."""
    entries: list[tuple[datetime, int, Transaction | Judgement]] = []
    for work in batch:
        number = 0
        for waiting, outcome in work.outcomes:
            number = waiting.number if waiting else number
            if outcome.decision and outcome.judged_at:
                entries.append((outcome.judged_at, number, Judgement(number, outcome.judged_at, outcome.decision)))
            entries += [(transaction.sent_at, number, transaction) for transaction in outcome.transactions]
    return [entry for _, _, entry in sorted(entries, key=lambda entry: entry[:2])]
