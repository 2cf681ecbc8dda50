"""The record of who was shown customers' details."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import chain, groupby
from operator import attrgetter

import msgspec
from asyncpg import Record

from switchgear.market.model.actor import Actor
from switchgear.market.model.base import Value
from switchgear.market.model.ids import Duns, Id
from switchgear.store.database import Db, queries
from switchgear.store.paging import Moment, Number, Page, Search

sql = queries("customer_access")

_POINTS_A_BLOCK = 2048
_occasion = attrgetter("market_id", "day", "participant", "actor", "at")


class Look(msgspec.Struct, frozen=True, gc=False):
    """The customers that one actor was shown at one moment."""

    market_id: int
    day: date
    participant: Duns
    actor: Actor
    at: datetime
    point_ids: Sequence[int]
    request_ids: Sequence[Id] = ()
    """Each stands for its point."""


class _Row(msgspec.Struct, gc=False):
    """Rows go as one JSON array, which costs a gateway half of what an array for each column would."""

    market_id: int
    day: date
    participant: Duns
    who: str
    block: int
    actor: Actor
    at: datetime
    shown: str
    """A bit string, in PostgreSQL's hexadecimal form."""


class DataAccess(Value):
    at: datetime
    participant: Duns
    actor: Actor
    in_export: bool


async def add_looks(db: Db, looks: Sequence[Look]) -> None:
    """Stores what is new to each actor that day. Storing the same looks again changes nothing."""
    of_requests = await _points_of_requests(db, looks)

    def points_of(look: Look) -> list[int]:
        return [*look.point_ids, *filter(None, [of_requests.get((look.market_id, id)) for id in look.request_ids])]

    seen: dict[tuple[object, ...], int] = defaultdict(int)
    rows = []
    # Only neighbours are merged. A row holds all that came before it, so the rows must keep the looks' order.
    for (market_id, day, participant, actor, at), together in groupby(looks, _occasion):
        looker = (market_id, day, participant, actor.staff_id or str(actor))
        for block, bits in _in_blocks(chain.from_iterable(map(points_of, together))).items():
            known = seen[key := (*looker, block)]
            if (more := known | bits) != known:
                seen[key] = more
                rows.append(_Row(*key, actor, at, "x" + more.to_bytes(_POINTS_A_BLOCK // 8).hex()))
    if rows:
        await db.execute(sql.add_looks, rows, {row.market_id for row in rows})


async def _points_of_requests(db: Db, looks: Sequence[Look]) -> dict[tuple[int, Id], int | None]:
    wanted = {(look.market_id, id) for look in looks for id in look.request_ids}
    rows = await db.fetch(sql.points_of_requests, *zip(*wanted, strict=True)) if wanted else []
    return {(market_id, id): point_id for market_id, id, point_id in rows}


def _in_blocks(point_ids: Iterable[int]) -> dict[int, int]:
    blocks: dict[int, int] = defaultdict(int)
    for id in point_ids:
        blocks[id // _POINTS_A_BLOCK] |= 1 << id % _POINTS_A_BLOCK
    return blocks


async def add_export(
    db: Db, market_id: int, participant: Duns, actor: Actor, point_ids: list[int], *, at: datetime
) -> None:
    await db.execute(sql.add_export, market_id, at, participant, actor, point_ids)


async def of_point(db: Db, market_id: int, point_id: int, *, first: int, after: str | None) -> Page[DataAccess]:
    """Newest first."""
    arguments = market_id, point_id, *divmod(point_id, _POINTS_A_BLOCK)
    search = Search("participant, actor, in_export", f"({sql.of_point}) entries", *arguments)
    return await search.page(db, _entry, by={"at": Moment, "number": Number}, first=first, after=after, descending=True)


def _entry(row: Record) -> DataAccess:
    actor = msgspec.json.decode(row["actor"], type=Actor)
    return DataAccess(at=row["at"], participant=row["participant"], actor=actor, in_export=row["in_export"])
