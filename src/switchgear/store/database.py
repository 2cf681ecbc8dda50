"""The connection pool, and the named queries in queries/*.sql."""

import asyncio
import re
import sys
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from importlib.resources import files
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import asyncpg
import msgspec

from switchgear.store.connecting import Hosts, Unreachable

if TYPE_CHECKING:
    Pool = asyncpg.Pool[asyncpg.Record]
    _Base = asyncpg.Connection[asyncpg.Record]
    Connection = asyncpg.Connection[asyncpg.Record] | asyncpg.pool.PoolConnectionProxy[asyncpg.Record]
else:
    Pool, Connection, _Base = asyncpg.Pool, asyncpg.Connection, asyncpg.Connection
Db = Pool | Connection

TRANSIENT = (
    ConnectionError,
    TimeoutError,
    asyncpg.PostgresConnectionError,
    asyncpg.OperatorInterventionError,
    asyncpg.InsufficientResourcesError,
    asyncpg.TransactionRollbackError,
    asyncpg.ReadOnlySQLTransactionError,
    asyncpg.IdleInTransactionSessionTimeoutError,
    asyncpg.TransactionTimeoutError,
    asyncpg.LockNotAvailableError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)
"""Failures that say nothing of the work itself, which is safe to try again."""

_SESSION = {
    # A batch takes its locks and then reads the clock and the rules, so each statement needs a new snapshot.
    "default_transaction_isolation": "read committed",
    "timezone": "UTC",
    "jit": "off",
    # Every statement here is written for an index. A plan is kept with its prepared statement, so it must not rest on
    # a table being small at the time, or on a market that the statistics have not yet seen.
    "enable_seqscan": "off",
    "random_page_cost": "1.1",
    "plan_cache_mode": "force_generic_plan",
    # A frozen process must not keep its points and feeds locked.
    "idle_in_transaction_session_timeout": "15s",
    # Its other sessions give up their place in the queue sooner, or each would hold the lock that long in its turn.
    "lock_timeout": "10s",
    # Nor may a process whose machine has vanished keep its locks.
    "tcp_keepalives_idle": "10",
    "tcp_keepalives_interval": "3",
    "tcp_keepalives_count": "3",
    "tcp_user_timeout": "20s",
}
# Set after the login, since PgBouncer refuses a login that brings settings.
_SET_SESSION = "; ".join(f"SET {name} = '{value}'" for name, value in _SESSION.items())
# From version 17, PostgreSQL can also end the transaction of a process that froze in the middle of a statement.
_TIMEOUT = (
    "CASE WHEN current_setting('transaction_timeout', true) IS NOT NULL"
    " THEN set_config('transaction_timeout', '{}', true) END"
)
TIME_LIMIT = _TIMEOUT.format("25s")
"""An expression that limits the transaction in which it is selected."""
# On an empty table every index looks as good as the right one, so a plan must not outlast the table's growth.
_PLAN_SECONDS = 2
_ARRAYS_OF = ("bigint", "boolean", "bytea", "date", "integer", "json", "jsonb", "timestamptz")
_JSONB_VERSION = b"\x01"


def cause(error: BaseException) -> str:
    """Words one of the `TRANSIENT` failures for the log. The server's own text is left out: it may quote a row."""
    return str(error) if isinstance(error, Unreachable) else type(error).__name__


def queries(name: str) -> SimpleNamespace:
    """The statements of one file, each under the name that its `-- name:` line gives."""
    text = files(__package__).joinpath("queries", f"{name}.sql").read_text(encoding="utf-8")
    parts = re.split(r"^-- name: (\w+)\n", text, flags=re.MULTILINE)[1:]
    return SimpleNamespace(**{key: sql.strip() for key, sql in zip(parts[::2], parts[1::2], strict=True)})


class CuttableConnection(_Base):
    """A connection that can be cut as the network would cut it.

    `terminate` will not do: a call that is between two steps would then fail on an AttributeError, and not on a lost
    connection. This is the one place that relies on how asyncpg builds a connection, so its version has an upper bound.
    """

    def __init__(self, protocol: Any, transport: asyncio.Transport, *rest: Any) -> None:
        super().__init__(protocol, transport, *rest)
        self.cut = transport.abort


async def open_pool(hosts: Hosts, *, size: int, on_connect: Callable[[Any], None] = lambda _: None) -> Pool:
    async def prepare(connection: Any) -> None:
        on_connect(connection)
        await connection.execute(_SET_SESSION)
        await _speak_json(connection)
        await _meet_arrays(connection)

    return await asyncpg.create_pool(
        connect=hosts.connect,
        min_size=1,
        max_size=size,
        # A new connection costs a login, and its server process starts with none of the shared buffers mapped.
        max_queries=sys.maxsize,
        max_inactive_connection_lifetime=0,
        connection_class=CuttableConnection,
        init=prepare,
        reset=_skip_reset,
        max_cached_statement_lifetime=_PLAN_SECONDS,
    )


async def open_connections(pool: Pool, count: int) -> None:
    """Ahead of need, as far as the server allows. Otherwise the first burst of work would wait for their logins."""
    async with AsyncExitStack() as held:
        with suppress(*TRANSIENT):
            for _ in range(min(count, pool.get_max_size())):
                await held.enter_async_context(pool.acquire())


@asynccontextmanager
async def transaction(pool: Pool) -> AsyncIterator[Connection]:
    async with pool.acquire() as connection, connection.transaction():
        yield connection


async def lift_time_limit(db: Connection) -> None:
    """For work that grows with the market."""
    await db.execute(f"SELECT {_TIMEOUT.format(0)}")


@asynccontextmanager
async def undone_if(dry_run: bool, db: Connection) -> AsyncIterator[None]:
    """Inside a transaction. A dry run does the real work, and then takes it back."""
    if dry_run:
        await db.execute("SAVEPOINT dry_run")
    yield
    if dry_run:
        await db.execute("ROLLBACK TO dry_run")


async def fetch_planned_anew(db: Db, sql: str, *arguments: object) -> list[asyncpg.Record]:
    """With a plan for these very values. In a transaction, its later statements are planned that way too."""
    if isinstance(db, asyncpg.Pool):
        async with transaction(db) as connection:
            return await fetch_planned_anew(connection, sql, *arguments)
    await db.execute("SET LOCAL plan_cache_mode = force_custom_plan")
    return await db.fetch(sql, *arguments)


async def execute_each(db: Connection, sql: str, rows: Sequence[Sequence[object]]) -> None:
    """One round trip for all the rows, and none if there are none."""
    if rows:
        await db.executemany(sql, rows)


async def _speak_json(connection: Any) -> None:
    """Structs go in as they are. JSON comes out as bytes, for a typed decoder."""
    encode = msgspec.json.Encoder().encode
    await connection.set_type_codec("json", schema="pg_catalog", format="binary", encoder=encode, decoder=bytes)
    await connection.set_type_codec(
        "jsonb",
        schema="pg_catalog",
        format="binary",
        encoder=lambda value: _JSONB_VERSION + encode(value),
        decoder=lambda data: data[1:],
    )


async def _meet_arrays(connection: Any) -> None:
    """asyncpg asks the catalog about each kind of array when it first meets one. Here it asks about all at once."""
    arrays = ", ".join(f"${number}::{kind}[]" for number, kind in enumerate(_ARRAYS_OF, start=1))
    await connection.execute(f"SELECT {arrays}", *(None for _ in _ARRAYS_OF))


async def _skip_reset(connection: Any) -> None:
    """The pool's own reset costs a fifth of a look-up, and no query here changes a session."""
