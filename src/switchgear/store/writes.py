"""Writes of many rows, and to several tables, as one statement. A small batch pays more for round trips than rows."""

import re
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import cache

from switchgear.store.database import Connection


class Writes:
    """They run in no fixed order, and none sees what another did. So no two may touch the same row."""

    def __init__(self, db: Connection, market_id: int) -> None:
        self.db, self.market_id = db, market_id
        self._statements: list[tuple[str, int]] = []
        self._columns: list[Sequence[object]] = []

    def add(self, sql: str, rows: Sequence[Sequence[object]]) -> None:
        """The statement takes the market as $1, and then each column as an array. No value may itself be a list."""
        if rows:
            self._statements.append((sql, len(self._columns)))
            self._columns += zip(*rows, strict=True)

    async def _send(self) -> None:
        if self._statements:
            await self.db.execute(_as_one(*self._statements), self.market_id, *self._columns)


@asynccontextmanager
async def together(db: Connection, market_id: int) -> AsyncIterator[Writes]:
    """Sends them as the block ends."""
    writes = Writes(db, market_id)
    yield writes
    await writes._send()


@cache
def _as_one(*statements: tuple[str, int]) -> str:
    parts = (f"from_{offset} AS (\n{_shifted(sql.removesuffix(';'), offset)}\n)" for sql, offset in statements)
    return f"WITH {', '.join(parts)} SELECT"


def _shifted(sql: str, offset: int) -> str:
    return re.sub(r"\$(?!1\b)(\d+)", lambda parameter: f"${int(parameter[1]) + offset}", sql)
