"""Gathers who was shown which customer, and stores that in batches so that no look-up waits for a write."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from switchgear.logs import log
from switchgear.store import customer_access
from switchgear.store.customer_access import Look
from switchgear.store.database import Pool

_EVERY_SECONDS = 0.5
_CUSTOMERS_A_BATCH = 10_000
_PATIENCE_AT_THE_END_SECONDS = 3


class AccessLog:
    def __init__(self, db: Pool) -> None:
        self._db = db
        self._waiting: deque[Look] = deque()
        self.note = self._waiting.append
        """Takes a look, from any thread."""

    @asynccontextmanager
    async def kept(self) -> AsyncIterator[None]:
        """Stores what is noted while the block runs, and the rest as it ends."""
        ending = asyncio.Event()
        writer = asyncio.create_task(self._write_until(ending))
        try:
            yield
        finally:
            ending.set()
            await asyncio.wait([writer], timeout=_PATIENCE_AT_THE_END_SECONDS)
            if writer.cancel() or self._waiting:
                log.error("stopping with looks at customers that could not be recorded")

    async def _write_until(self, ending: asyncio.Event) -> None:
        ended = asyncio.create_task(ending.wait())
        while not ended.done():
            await asyncio.wait([ended], timeout=_EVERY_SECONDS)
            await self._write()

    async def _write(self) -> None:
        due = len(self._waiting)
        while due > 0:
            batch = self._take()
            due -= len(batch)
            try:
                await customer_access.add_looks(self._db, batch)
            except Exception as error:
                self._waiting.extendleft(reversed(batch))
                log.warning("looks at customers wait to be recorded", error=type(error).__name__)
                return

    def _take(self) -> list[Look]:
        batch, customers = list[Look](), 0
        while self._waiting and customers < _CUSTOMERS_A_BATCH:
            batch.append(self._waiting.popleft())
            customers += len(batch[-1].point_ids) + len(batch[-1].request_ids)
        return batch
