"""API keys, of which only a digest is kept."""

from collections.abc import Awaitable, Iterable, Sequence
from contextlib import suppress
from datetime import datetime

import msgspec
from asyncpg import Record

from switchgear.market.model.actor import Actor
from switchgear.market.model.base import Value
from switchgear.market.model.ids import Duns, Id
from switchgear.market.model.scopes import Scope
from switchgear.store.coalescing import coalesced
from switchgear.store.database import TRANSIENT, Connection, Db, queries

sql = queries("keys")


class Key(Value):
    id: Id
    owner: Duns
    label: str | None
    read_only: bool
    scopes: tuple[Scope, ...]
    expires_at: datetime | None
    created_at: datetime
    revoked_at: datetime | None
    created_by: Actor | None = None
    last_used_at: datetime | None = None


_key = msgspec.json.Decoder(Key).decode


async def add(
    db: Db,
    market_id: int,
    id: Id,
    owner: Duns,
    digest: bytes,
    scopes: Sequence[Scope],
    expires_at: datetime | None,
    *,
    label: str | None,
    read_only: bool,
    by: Actor,
) -> Key:
    return _key(await db.fetchval(sql.add, market_id, id, owner, digest, scopes, expires_at, label, read_only, by))


def authenticate(db: Db, digest: bytes) -> Awaitable[Record | None]:
    """The key and its market, in one round trip."""
    return coalesced(_authenticate, db, item=digest)


async def _authenticate(db: Db, digests: Sequence[bytes]) -> list[Record | None]:
    found = {row["digest"]: row for row in await db.fetch(sql.authenticate, list(set(digests)))}
    return [found.get(digest) for digest in digests]


async def note_use(db: Db, market_id: int, id: Id) -> None:
    """Sets the key's last use. A database that can be read but not written still answers the call."""
    with suppress(*TRANSIENT):
        await db.execute(sql.note_use, market_id, id)


async def of_owner(db: Db, market_id: int, owner: Duns | None) -> list[Key]:
    return [_key(row[0]) for row in await db.fetch(sql.of_owner, market_id, owner)]


async def revoke(db: Db, market_id: int, id: Id, *, owner: Duns | None) -> Key | None:
    row = await db.fetchrow(sql.revoke, market_id, id, owner)
    return _key(row[0]) if row else None


async def hold(db: Connection, market_id: int, id: Id) -> bool:
    """Whether the key is in force. If it is, it stays so until the commit."""
    return bool(await db.fetchval(sql.hold, market_id, id))


async def in_force(db: Db, market_ids: Iterable[int]) -> set[Id]:
    """The ids of the keys, and of the delegations, that work now."""
    return {row["id"] for row in await db.fetch(sql.in_force, list(market_ids))}


async def count_probe(db: Db, market_id: int, owner: Duns, times: int) -> tuple[int, int]:
    """The count so far this hour, and the seconds until it starts again."""
    (row,) = await db.fetch(sql.count_probe, market_id, owner, times)
    return row["count"], row["seconds_left"]
