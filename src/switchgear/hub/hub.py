"""What a process holds: its connections, and a cache of rulebooks that is checked against the database on each use."""

import asyncio
import sys
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import date, datetime
from functools import cached_property
from typing import Any

import msgspec
from asyncpg import ClientConfigurationError, Record
from cachetools import LRUCache

from switchgear.errors import Forbidden, NotFound, Unavailable
from switchgear.hub.access_log import AccessLog
from switchgear.hub.rate_limits import RateLimits, Who
from switchgear.hub.signals import Signals
from switchgear.hub.turns import Queues
from switchgear.logs import log
from switchgear.market.engine.rulebook import Rulebook, Rules
from switchgear.market.model.actor import Actor
from switchgear.market.model.ids import Id
from switchgear.market.model.participants import Participant
from switchgear.market.model.scopes import ALL_SCOPES, Scope
from switchgear.market.model.viewer import Viewer
from switchgear.market.model.vocabulary import Role
from switchgear.settings import Settings
from switchgear.store import database, heartbeat, markets, migrate
from switchgear.store.coalescing import coalesced
from switchgear.store.connecting import Hosts
from switchgear.store.database import TRANSIENT, Connection, Db, Pool
from switchgear.store.failover import FailoverWatch

_MAX_CACHED_RULEBOOKS = 1000
_CONNECTIONS_AT_START = 5
_WRITE_SECONDS = 2


class Market(msgspec.Struct, frozen=True, dict=True):
    """A market at one moment."""

    id: int
    name: str
    sandbox: bool
    now: datetime
    rulebook: Rulebook
    rules: Rules
    """The rulebook's current ones."""

    @cached_property
    def today(self) -> date:
        return self.rules.calendar.day_of(self.now)


class Caller(msgspec.Struct, frozen=True):
    """Who is asking, and in which market."""

    market: Market
    participant: Participant
    actor: Actor
    read_only: bool = False
    scopes: frozenset[Scope] = ALL_SCOPES
    expires_at: datetime | None = None
    """When its access ends, by the real clock. Nothing that it grants lasts longer."""
    delegation_id: Id | None = None
    """Set when a service provider is asking. `participant` is then its client."""

    @property
    def duns(self) -> str:
        return self.participant.duns

    @property
    def who(self) -> Who:
        """Whose share of the gateway its work counts against."""
        return self.market.id, self.participant.duns

    @property
    def viewer(self) -> Viewer:
        return self.market.rules.viewer(self.participant)

    @property
    def is_operator(self) -> bool:
        return self.participant.role is Role.OPERATOR

    def require(self, *roles: Role, to_write: bool = True) -> None:
        if self.participant.role not in roles:
            allowed = " or ".join(role.words for role in roles)
            raise Forbidden(f"This is for the role {allowed}. Your key's role is {self.participant.role.words}.")
        if to_write and self.read_only:
            raise Forbidden("This key is read-only. Use one that may write.")

    def require_scope(self, *any_of: Scope) -> None:
        if self.scopes.isdisjoint(any_of):
            holder = "Both your key and your client's delegation need" if self.delegation_id else "Your key needs"
            raise Forbidden(f"{holder} the scope {' or '.join(any_of)} for this.")


class Hub:
    def __init__(self, settings: Settings, db: Pool, signals: Signals) -> None:
        self.settings = settings
        self.db = db
        self.signals = signals
        self.access_log = AccessLog(db)
        self.rate_limits = RateLimits(settings)
        self.queues = Queues(settings.database_connections)
        self._heartbeat: asyncio.Task[None] | None = None
        self._rulebooks: LRUCache[tuple[int, bytes], Rulebook] = LRUCache(_MAX_CACHED_RULEBOOKS)

    async def real_time(self) -> datetime:
        return await markets.real_time(self.db)

    async def prove_writable(self) -> None:
        """Those who ask at once share one write, since anyone may ask. One that hangs is given up for all."""
        if self._heartbeat is None or self._heartbeat.done() or self._heartbeat.cancelling():
            self._heartbeat = asyncio.create_task(heartbeat.write(self.db))
        # Not a timeout around it: that would wait for a silent database to confirm the cancellation.
        await asyncio.wait([write := self._heartbeat], timeout=_WRITE_SECONDS)
        if write.cancel() or write.cancelled():
            raise Unavailable(f"The database has not committed a write in {_WRITE_SECONDS} s.", retry_after_seconds=1)
        write.result()

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        """It has a time limit, so that a process which is cut off cannot keep its locks."""
        async with database.transaction(self.db) as db:
            await db.execute(f"SELECT {database.TIME_LIMIT}")
            yield db

    @asynccontextmanager
    async def locked(self, market_id: int, *, alone: bool) -> AsyncIterator[tuple[Connection, Market]]:
        """A transaction in which the market's rules and clock stand still. To move them, take it `alone`."""
        async with database.transaction(self.db) as db:
            await markets.lock(db, market_id, alone=alone)
            yield db, await self.market(market_id, db)

    async def market(self, market_id: int, db: Db | None = None) -> Market:
        row = await markets.get(db or self.db, market_id)
        if row is None:
            raise NotFound("The market no longer exists.")
        return await self.market_from(row, db)

    async def market_from(self, row: Record, db: Db | None = None) -> Market:
        key = (row["id"], row["id_secret"])
        rulebook = self._rulebooks.get(key)
        if rulebook is None or rulebook.revision < row["revision"]:
            rulebook = await coalesced(self._catch_up, db or self.db, *key, item=None, at_most=sys.maxsize)
        if not rulebook.revisions:
            raise NotFound("The market no longer exists.")
        return Market(row["id"], row["name"], row["sandbox"], row["now"], rulebook, rulebook.current)

    async def _catch_up(self, db: Db, market_id: int, secret: bytes, callers: Sequence[None]) -> list[Rulebook]:
        """Builds one rulebook for all who need it. A large market's is tens of megabytes."""
        known = self._rulebooks.setdefault((market_id, secret), Rulebook(secret))
        amendments = await markets.amendments(db, market_id, after=known.revision)
        # Another statement may have brought some of them meanwhile.
        latest = self._rulebooks.get((market_id, secret), known)
        latest = latest if latest.revision > known.revision else known
        self._rulebooks[market_id, secret] = latest = latest.amended(amendments[latest.revision - known.revision :])
        return [latest] * len(callers)


@asynccontextmanager
async def open_hub(settings: Settings) -> AsyncIterator[Hub]:
    """For a command, which fails at once if the database is away."""
    async with _opened(settings, Hosts(settings.database_url), on_connect=lambda _: None) as hub:
        yield hub


@asynccontextmanager
async def open_service(settings: Settings) -> AsyncIterator[Hub]:
    """For a gateway or a worker, which waits for a database that is down, and outlives one that goes silent."""
    hosts = Hosts(settings.database_url, to_write=True)
    failover = FailoverWatch(hosts)
    async with AsyncExitStack() as stack:
        stack.callback(asyncio.create_task(failover.run()).cancel)
        while True:
            try:
                hub = await stack.enter_async_context(_opened(settings, hosts, on_connect=failover.track))
                break
            except ClientConfigurationError:
                raise
            except TRANSIENT as error:
                log.warning("waiting for the database at SWITCHGEAR_DATABASE_URL", error=database.cause(error))
                await asyncio.sleep(1)
        await database.open_connections(hub.db, _CONNECTIONS_AT_START)
        yield hub


@asynccontextmanager
async def _opened(settings: Settings, hosts: Hosts, *, on_connect: Callable[[Any], None]) -> AsyncIterator[Hub]:
    await hosts.refuse_transaction_pooling()
    signals = Signals(settings.redis_url)
    db = await database.open_pool(hosts, size=settings.database_connections, on_connect=on_connect)
    try:
        await migrate.require_current(db)
        yield Hub(settings, db, signals)
    finally:
        await signals.close()
        db.terminate()
