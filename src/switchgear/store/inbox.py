"""Submissions: stored on receipt, claimed in batches, and kept with their decisions."""

import math
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, NamedTuple, Union

import msgspec
from asyncpg import Record

from switchgear.market.model.actor import Actor
from switchgear.market.model.base import Value
from switchgear.market.model.commands import Command, Input
from switchgear.market.model.ids import Duns, EsiId, Id
from switchgear.market.model.outcome import Decision
from switchgear.market.processes.all import CATALOG
from switchgear.store.coalescing import coalesced
from switchgear.store.database import Connection, Db, queries
from switchgear.store.writes import Writes

sql = queries("inbox")
decode_command = msgspec.json.Decoder(Union[CATALOG.commands]).decode  # noqa: UP007
_actor = msgspec.json.Decoder(Actor).decode
_decision = msgspec.json.Decoder(Decision).decode


class Submission(Value):
    number: int
    reference: str
    actor: Actor | None
    fingerprint: bytes
    received_at: datetime
    decision: Decision | None = None
    replayed: bool = False


class Subject(NamedTuple):
    """What a command is about, as far as the market knew at its receipt."""

    point_id: int | None = None
    request_id: Id | None = None
    second_point_id: int | None = None


class Senders(NamedTuple):
    """Those with inputs waiting."""

    duns: list[Duns]
    have_strays: bool


class Waiting(NamedTuple):
    """Still in the form it was stored in, so that a command which cannot be read holds up only its own point."""

    row: Record

    @property
    def number(self) -> int:
        return int(self.row["number"])

    @property
    def point_ids(self) -> list[int]:
        return [id for id in (self.row["point_id"], self.row["second_point_id"]) if id]

    def read(self) -> Input:
        fields = {name: self.row[name] for name in Input.__struct_fields__}
        return Input(**fields | {"command": decode_command(self.row["command"])})


async def add(
    db: Db,
    market_id: int,
    sender: Duns,
    reference: str,
    command: Command,
    *,
    actor: Actor,
    fingerprint: bytes,
    subject: Subject | EsiId,
) -> Submission | None:
    """None if the sender has used that reference. Given an ESI ID, the same statement finds its point."""
    about = (*subject, None) if isinstance(subject, Subject) else (None, None, None, subject)
    row = await coalesced(_add, db, market_id, item=(sender, reference, actor, fingerprint, command, *about))
    if row is None:
        return None
    return Submission(
        number=row["number"], reference=reference, actor=actor, fingerprint=fingerprint, received_at=row["received_at"]
    )


async def _add(db: Db, market_id: int, entries: Sequence[tuple[Any, ...]]) -> list[Record | None]:
    """Of several with one sender and reference, the first is stored."""
    firsts: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for entry in entries:
        firsts.setdefault(entry[:2], entry)
    rows = await db.fetch(sql.add, market_id, *zip(*firsts.values(), strict=True))
    added = {(row["sender"], row["reference"]): row for row in rows}
    return [added.pop(entry[:2], None) for entry in entries]


async def by_reference(db: Db, market_id: int, sender: Duns, reference: str) -> Submission | None:
    (found,) = await by_references(db, market_id, sender, [reference])
    return found


async def by_references(db: Db, market_id: int, sender: Duns, references: Sequence[str]) -> list[Submission | None]:
    rows = {row["reference"]: row for row in await db.fetch(sql.by_references, market_id, sender, references)}
    return [submission_from(rows[reference]) if reference in rows else None for reference in references]


def submission_from(row: Record) -> Submission:
    return Submission(
        number=row["number"],
        reference=row["reference"],
        actor=row["actor"] and _actor(row["actor"]),
        fingerprint=row["fingerprint"],
        received_at=row["received_at"],
        decision=row["decision"] and _decision(row["decision"]),
    )


async def decisions(db: Db, market_id: int, numbers: Collection[int]) -> dict[int, Decision]:
    return {
        row["number"]: _decision(row["decision"]) for row in await db.fetch(sql.decisions, market_id, list(numbers))
    }


async def decision(db: Db, market_id: int, number: int) -> Decision | None:
    """Reads one decision. Those who wait for theirs wake together, and share a statement."""
    return await coalesced(_decision_of_each, db, market_id, item=number)


async def _decision_of_each(db: Db, market_id: int, numbers: Sequence[int]) -> list[Decision | None]:
    found = await decisions(db, market_id, numbers)
    return [found.get(number) for number in numbers]


async def senders_waiting(db: Db, market_id: int) -> Senders:
    (row,) = await db.fetch(sql.senders_waiting, market_id)
    return Senders(*row)


async def claim_inputs(db: Connection, market_id: int, senders: Senders, limit: int) -> tuple[set[int], list[Waiting]]:
    """Points with inputs, and inputs with no point. Senders get equal shares, so that one's flood delays no other."""
    shares = (market_id, senders.duns, math.ceil(limit / len(senders.duns)))
    points = await db.fetch(sql.claim_points_with_inputs, *shares)
    strays = await db.fetch(sql.claim_strays, *shares) if senders.have_strays else []
    return {row["id"] for row in points}, [Waiting(row) for row in strays]


async def claim_points_with_timers(db: Connection, market_id: int, limit: int, now: datetime) -> set[int]:
    return {row["id"] for row in await db.fetch(sql.claim_points_with_timers, market_id, limit, now)}


async def claim_points(db: Connection, market_id: int, ids: Collection[int]) -> set[int]:
    """Those of them that no other worker has."""
    return {row["id"] for row in await db.fetch(sql.claim_points, market_id, list(ids))}


async def waiting_at(db: Connection, market_id: int, point_ids: Collection[int], *, each: int) -> list[Waiting]:
    return [Waiting(row) for row in await db.fetch(sql.waiting_at, market_id, list(point_ids), each)]


def decide(writes: Writes, verdicts: Sequence[tuple[int, datetime, int, Decision]]) -> None:
    """Each is a submission's number, the moment it was judged at, its place in the journal, and the decision."""
    writes.add(sql.decide, verdicts)


async def hold(db: Connection, market_id: int, point_ids: Sequence[int], numbers: Sequence[int]) -> None:
    await db.execute(sql.hold, market_id, point_ids, numbers)
