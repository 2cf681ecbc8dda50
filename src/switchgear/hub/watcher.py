"""Lets a gateway's subscriptions sleep until their feed moves or their key is revoked.

It reads the feeds' counters: when Valkey hints that a market has moved, and every second in case no hint comes. A
subscription then reads its own feed at its own pace, so a slow client costs no memory.
"""

import asyncio
import contextlib
from collections import defaultdict
from collections.abc import Iterator

from switchgear.hub.hub import Caller, Hub
from switchgear.logs import log
from switchgear.store import feeds, keys
from switchgear.store.database import TRANSIENT

POLL_SECONDS = 1.0


class Watch:
    def __init__(self, owner: str | None, key_id: str) -> None:
        self.owner = owner
        self.key_id = key_id
        self.head = 0
        self.revoked = False
        self._changed = asyncio.Event()

    async def past(self, position: int) -> None:
        """Returns once the feed is beyond that position, or the key is revoked."""
        while self.head <= position and not self.revoked:
            self._changed.clear()
            await self._changed.wait()

    def update(self, head: int, *, revoked: bool) -> None:
        if head > self.head or revoked:
            self.head, self.revoked = max(head, self.head), revoked
            self._changed.set()


class Watcher:
    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._watches: dict[int, set[Watch]] = defaultdict(set)
        self._hinted: set[int] = set()
        self._wake = asyncio.Event()

    @contextlib.contextmanager
    def watch(self, caller: Caller, owner: str | None) -> Iterator[Watch]:
        """Watches the caller's key, and that feed if one is named. Begin before reading, so that no hint is missed."""
        watch, market_id = Watch(owner, caller.key_id), caller.market.id
        self._watches[market_id].add(watch)
        try:
            yield watch
        finally:
            self._watches[market_id].discard(watch)
            if not self._watches[market_id]:
                del self._watches[market_id]

    def sockets(self, market_id: int) -> int:
        """Each has one watch that is on its key alone."""
        return sum(watch.owner is None for watch in self._watches.get(market_id, ()))

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._hub.signals.listen(self._hint))
            tasks.create_task(self._poll())
            while True:
                await self._wake.wait()
                self._wake.clear()
                hinted, self._hinted = self._hinted, set()
                try:
                    await self._refresh(hinted)
                except TRANSIENT as error:
                    log.warning("cannot read the feeds", error=type(error).__name__)
                except Exception:
                    log.exception("cannot read the feeds")

    def _hint(self, market_id: int) -> None:
        if market_id in self._watches:
            self._hinted.add(market_id)
            self._wake.set()

    async def _poll(self) -> None:
        while True:
            await asyncio.sleep(POLL_SECONDS)
            for market_id in self._watches:
                self._hint(market_id)

    async def _refresh(self, market_ids: set[int]) -> None:
        # Listed first: a watch that begins during these reads may have a key that is newer than they are.
        watches = {market_id: list(self._watches.get(market_id, ())) for market_id in market_ids}
        heads = await feeds.heads(self._hub.db, market_ids)
        in_force = await keys.in_force(self._hub.db, market_ids)
        for market_id, listed in watches.items():
            head_of = heads[market_id].get
            for watch in listed:
                # Nearly all stand still, so they are passed over without a call.
                if (head := head_of(watch.owner, 0)) > watch.head or watch.key_id not in in_force:
                    watch.update(head, revoked=watch.key_id not in in_force)
