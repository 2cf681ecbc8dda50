"""The inbox and the register, a chunk of items to a statement."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from switchgear.market.commands import Command
from switchgear.market.elements import ServicePointKey
from switchgear.market.ids import Duns, Id
from switchgear.store.database import Connection, Db, queries
from switchgear.store.inbox import Submission, submission_from

sql = queries("bulk")


class Entry(NamedTuple):
    reference: str
    fingerprint: bytes
    command: Command
    point_id: int | None
    request_id: Id | None
    second_point_id: int | None


async def add(db: Connection, market_id: int, sender: Duns, entries: Sequence[Entry]) -> dict[str, Submission]:
    """By reference, those that were new. Call it in a transaction."""
    if not entries:
        return {}
    await take_turn(db, market_id, sender)
    rows = await db.fetch(sql.add, market_id, sender, *zip(*entries, strict=True))
    return {row["reference"]: submission_from(row) for row in rows}


async def take_turn(db: Connection, market_id: int, sender: Duns) -> None:
    """Until the commit, no other chunk of this sender's is stored."""
    await db.execute(sql.take_turn, market_id, sender)


async def by_references(db: Db, market_id: int, sender: Duns, references: Collection[str]) -> dict[str, Submission]:
    rows = await db.fetch(sql.by_references, market_id, sender, list(references)) if references else []
    return {row["reference"]: submission_from(row) for row in rows}


async def find_points(db: Db, market_id: int, keys: Collection[ServicePointKey]) -> dict[ServicePointKey, list[int]]:
    """Every key is in the result. An account may fit several points."""
    found: dict[ServicePointKey, list[int]] = {key: [] for key in keys}
    if by_esi_id := [key for key in found if key.account is None]:
        for place, id in await db.fetch(sql.by_esi_ids, market_id, [key.esi_id for key in by_esi_id]):
            found[by_esi_id[place]].append(id)
    if by_account := [(key, key.account) for key in found if key.account]:
        parts = ((each.distribution_company, each.number, each.commodity, each.unmetered) for _, each in by_account)
        for place, id in await db.fetch(sql.by_accounts, market_id, *zip(*parts, strict=True)):
            found[by_account[place][0]].append(id)
    return found
