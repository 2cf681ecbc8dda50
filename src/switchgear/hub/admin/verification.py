"""Proves a market's state: checks its seals, replays this edition's inputs, and compares that with what is stored.

A difference names the fields that differ and never their values, so a report holds no customer's details.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

import msgspec
from asyncpg import Record

from switchgear.errors import NotFound
from switchgear.hub.admin import sealing
from switchgear.hub.admin.replay import IMPORTED_FIELDS, Replay
from switchgear.hub.hub import Hub, Market
from switchgear.hub.intake.registry import RegisterPoints
from switchgear.hub.intake.submissions import fingerprint
from switchgear.market.model.outcome import Decision
from switchgear.market.model.point import Point
from switchgear.market.model.requests import Request
from switchgear.store import feeds, markets, points, replays, requests, seals
from switchgear.store.database import Connection
from switchgear.store.inbox import Waiting
from switchgear.store.points import StoredPoint
from switchgear.store.replays import Baseline, Totals
from switchgear.store.seals import Seal

MAX_DIFFERENCES_LISTED = 100
_MARKETS_NAMED = 10
_CHUNK = 500
_NOT_COMPARED = ("requests", "clock", "revision", "held", "imported")


@dataclass(slots=True)
class Report:
    market_id: int
    market_name: str
    stored: Totals
    only_checked: int
    """How many entries of the journal are of earlier editions, and so are not replayed."""
    seals: list[Seal]
    first_broken_seal: int | None = None
    points_replayed: int = 0
    before_erasures: Counter[str] = field(default_factory=Counter)
    """How many decisions and transactions are not replayed either, because an erasure has come after them."""
    differences: int = 0
    listed: list[str] = field(default_factory=list)

    @property
    def sealed(self) -> int:
        """How many entries of the journal the seals cover."""
        return self.seals[-1].marks.journal if self.seals else 0

    def leads_to(self, digest: str) -> bool:
        """Whether a seal has that digest, and neither it nor any before it is broken."""
        intact = takewhile(lambda each: each.number != self.first_broken_seal, self.seals)
        return any(each.digest.hex() == digest for each in intact)

    def differs(self, what: str) -> None:
        self.differences += 1
        if len(self.listed) < MAX_DIFFERENCES_LISTED:
            self.listed.append(what)


async def find_markets(hub: Hub, wanted: str | None) -> list[int]:
    """By name, or by the id that the API shows. With neither, every market and sandbox."""
    known = await replays.markets(hub.db)
    if not known:
        raise NotFound("This database has no market.")
    if found := [id for id, name in known.items() if wanted in (None, name, f"mkt_{id}")]:
        return found
    names = [*map(repr, dict.fromkeys(known.values()))]
    more = f" and {len(names) - _MARKETS_NAMED:,} more" if len(names) > _MARKETS_NAMED else ""
    raise NotFound(f"There is no market {wanted!r}. This database has {', '.join(names[:_MARKETS_NAMED])}{more}.")


async def verify(hub: Hub, market_id: int) -> Report:
    """Reads one snapshot, a chunk of points at a time, so the hub may go on working."""
    async with replays.snapshot(hub.db) as db:
        if (row := await markets.get(db, market_id)) is None:
            raise NotFound("The market no longer exists.")
        since = await replays.edition_began(db, market_id)
        totals, chain = await replays.totals(db, market_id, since=since), await seals.chain(db, market_id)
        report = Report(market_id, row["name"], totals, since, chain)
        async for seal in sealing.broken(db, market_id, chain):
            report.first_broken_seal = report.first_broken_seal or seal.number
            report.differs(f"seal {seal.number}: the history that it covers has been changed")
        if market := await _with_whole_rulebook(hub, db, row):
            await _Verification(db, market, report).run()
        else:
            report.differs("the rulebook: an amendment is missing or cannot be read, so nothing can be replayed")
    return report


async def _with_whole_rulebook(hub: Hub, db: Connection, row: Record) -> Market | None:
    try:
        market = await hub.market_from(row, db)
    except (NotFound, msgspec.DecodeError, ValueError, KeyError):
        return None
    return market if market.rulebook.revision >= row["revision"] else None


class _Verification:
    def __init__(self, db: Connection, market: Market, report: Report) -> None:
        self._db, self._market, self._report, self._differs = db, market, report, report.differs
        self._since = report.only_checked
        self._seen = dict.fromkeys(("decisions", "requests", "transactions"), 0)

    async def run(self) -> None:
        db, market_id, last = self._db, self._market.id, 0
        done_early: set[int] = set()
        while chunk := await replays.next_points(db, market_id, after=last, limit=_CHUNK):
            point_ids = await replays.with_linked_points(db, market_id, set(chunk) - done_early, since=self._since)
            try:
                await self._check_points(point_ids)
            except (msgspec.ValidationError, KeyError):
                self._differs(f"points {chunk[0]} to {chunk[-1]}, by their ids: one is missing or cannot be read")
            last = chunk[-1]
            done_early = {id for id in (*done_early, *point_ids) if id > last}
        last = 0
        while strays := await replays.next_strays(db, market_id, after=last, limit=_CHUNK, since=self._since):
            await self._check_strays(strays)
            last = strays[-1]["number"]
        for name in await replays.points_without_a_past(db, market_id, MAX_DIFFERENCES_LISTED):
            self._differs(f"point {name}: no stored input accounts for its state")
        for owner, number in (await replays.broken_feeds(db, market_id)).items():
            self._differs(f"{'the journal' if owner == feeds.JOURNAL else f'feed {owner}'}: broken at number {number}")
        for kind, replayed in self._seen.items():
            seen = replayed + self._report.before_erasures[kind]
            # A request has no place in the journal, so those of earlier editions cannot be counted apart.
            if (extra := getattr(self._report.stored, kind) - seen) and not (kind == "requests" and self._since):
                self._differs(f"{kind}: {extra:,} stored that the replay does not account for")

    async def _check_points(self, point_ids: Sequence[int]) -> None:
        db, market_id = self._db, self._market.id
        baselines = await replays.baselines(db, market_id, point_ids)
        decided = await replays.decided_at(db, market_id, point_ids, since=self._since)
        erased = [each for each in baselines if each.after_erasure]
        decided = self._past("decisions", decided, "point_id", {each.point.id: each.position for each in erased})
        erased_at = {request.id: each.position for each in erased for request in each.point.requests}
        replay = self._replay(baselines, decided, await self._rejected_before(baselines))
        stored = await points.load_to_decide(db, market_id, point_ids)
        timers = await replays.timers(db, market_id, point_ids)
        for id, point in list(replay.points.items()):
            name = f"point {point.esi_id or point.account_number}"
            if id not in stored:
                self._differs(f"{name}: missing from the register")
                continue
            self._attempt(name, replay.catch_up_with, stored[id])
            self._compare_point(name, replay.points[id], stored[id])
            # An amendment rings timers early, which is harmless.
            if (due := replay.due.get(id)) and not stored[id].held and not (id in timers and timers[id] <= due):
                self._differs(f"{name}: its timer for {due.isoformat()} is missing or late")
        self._report.points_replayed += len(point_ids)
        await self._check_results(replay, point_ids, erased_at)

    async def _check_strays(self, strays: Sequence[Record]) -> None:
        """Checks inputs that named no real point. An erased one is left to the seals, with its request as given."""
        opened = (msgspec.json.decode(row["decision"], type=Decision).request_id for row in strays if row["erased"])
        given = await requests.by_ids(self._db, self._market.id, list(filter(None, opened)))
        whole = [row for row in strays if not row["erased"]]
        self._report.before_erasures["decisions"] += len(strays) - len(whole)
        await self._check_results(self._replay([], whole, list(given.values())), (), dict.fromkeys(given, sys.maxsize))

    def _past(self, kind: str, rows: Sequence[Record], column: str, erased_at: Mapping[Any, int]) -> list[Record]:
        """Leaves to the seals the rows that came before an erasure."""
        later = [row for row in rows if row["position"] > erased_at.get(row[column], 0)]
        self._report.before_erasures[kind] += len(rows) - len(later)
        return later

    async def _rejected_before(self, baselines: Sequence[Baseline]) -> list[Request]:
        began_at = {each.point.id: each.point.serial for each in reversed(baselines)}
        with_a_past = [id for id, serial in began_at.items() if serial]
        rows = await replays.requests(self._db, self._market.id, (), or_at=with_a_past) if with_a_past else []
        rejected = ((row["point_id"], requests.decode(row["body"])) for row in rows if row["status"] == "REJECTED")
        return [request for id, request in rejected if request.serial <= began_at[id]]

    def _replay(self, baselines: Sequence[Baseline], decided: Sequence[Record], rejected: Sequence[Request]) -> Replay:
        replay = Replay(self._market.rulebook, rejected)
        steps: list[tuple[float, Point | Record]] = [(each.position + 0.5, each.point) for each in baselines]
        steps += [(row["position"] or 0, row) for row in decided]
        for _, step in sorted(steps, key=lambda each: each[0]):
            if isinstance(step, Point):
                self._attempt(f"point {step.esi_id or step.account_number}", replay.start_from, step)
            else:
                self._attempt(f"submission {step['number']}", self._check_decision, replay, step)
        self._seen["decisions"] += len(decided)
        return replay

    def _attempt(self, name: str, step: Callable[..., None], *arguments: object) -> None:
        try:
            step(*arguments)
        except Exception as error:
            self._differs(f"{name}: cannot be replayed ({type(error).__name__})")

    def _check_decision(self, replay: Replay, row: Record) -> None:
        name = f"submission {row['number']}"
        if msgspec.json.decode(row["command"])["command"] == RegisterPoints.tag():
            return  # Its result is its points' baselines.
        submission = Waiting(row)
        received = submission.read()
        if fingerprint(received.command) != row["fingerprint"]:
            self._differs(f"{name}: its command is not the one that was received")
        decision = replay.decide(submission.point_ids, received, row["judged_at"])
        self._compare(f"the decision on {name}", decision, msgspec.json.decode(row["decision"], type=Decision))

    def _compare_point(self, name: str, replayed: Point, stored: StoredPoint) -> None:
        for point in (replayed, stored):
            point.periods = tuple(sorted(point.periods, key=lambda period: (period.program or "", period.start)))
        self._compare(name, replayed, stored, ignore=(*_NOT_COMPARED, *(IMPORTED_FIELDS if stored.imported else ())))

    async def _check_results(self, replay: Replay, point_ids: Sequence[int], erased_at: Mapping[str, int]) -> None:
        db, market_id = self._db, self._market.id
        rows = await replays.requests(db, market_id, replay.requests, or_at=point_ids)
        self._compare_rows("request", replay.requests, rows, requests.decode)
        rows = await replays.transactions(db, market_id, [row["id"] for row in rows], since=self._since)
        rows = self._past("transactions", rows, "request_id", erased_at)
        sent = {each.id: each for each in replay.transactions if each.request_id}
        self._compare_rows("transaction", sent, rows, feeds.decode)
        place = {id: index for index, id in enumerate(sent)}
        latest: dict[object, int] = defaultdict(int)
        for row in (row for row in rows if row["id"] in sent):
            thread = (row["recipient"], sent[row["id"]].point_id or row["request_id"])
            if place[row["id"]] < latest[thread]:
                self._differs(f"transaction {row['id']}: out of order in its feed")
            latest[thread] = place[row["id"]]

    def _compare_rows(
        self, kind: str, replayed: Mapping[str, Any], rows: Sequence[Record], decode: Callable[[bytes], Any]
    ) -> None:
        self._seen[f"{kind}s"] += len(rows)
        for id in sorted(replayed.keys() - {row["id"] for row in rows}):
            self._differs(f"{kind} {id}: missing")
        for row in rows:
            name = f"{kind} {row['id']}"
            if row["id"] in replayed:
                self._attempt(name, self._compare_row, name, replayed[row["id"]], row, decode)
            else:
                self._differs(f"{name}: no stored input accounts for it")

    def _compare_row(self, name: str, replayed: Any, row: Record, decode: Callable[[bytes], Any]) -> None:
        """Lists and feeds are read by the columns beside the body, so those must agree with it too."""
        stored = decode(row["body"])
        self._compare(name, replayed, stored, ignore=("sequence",))
        if columns := [column for column, value in row.items() if getattr(stored, column, value) != value]:
            self._differs(f"{name}: listed under the wrong {', '.join(columns)}")

    def _compare(self, name: str, replayed: Any, stored: Any, *, ignore: Iterable[str] = ()) -> None:
        compared = (each for each in replayed.__struct_fields__ if each not in ignore)
        if fields := [each for each in compared if getattr(replayed, each) != getattr(stored, each, None)]:
            self._differs(f"{name}: differs in {', '.join(fields)}")
