"""Lets requests that arrive together share one statement, and so one round trip and one commit.

Nothing waits for company, and nothing is cached: a statement starts after every call that it serves was made, so each
caller sees whatever was committed before it asked.
"""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Sequence
from typing import Any, TypeVar

from switchgear.store.database import TRANSIENT, Pool

R = TypeVar("R")
_Group = tuple[Callable[..., Awaitable[Sequence[Any]]], tuple[Hashable, ...]]
_Calls = list[tuple[Any, asyncio.Future[Any]]]


class Sharing:
    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._gathering: dict[_Group, _Calls] = {}
        self._tasks: set[asyncio.Task[None]] = set()

    def __call__(
        self, statement: Callable[..., Awaitable[Sequence[R]]], *common: Hashable, item: object
    ) -> Awaitable[R]:
        """`statement(db, *common, items)` returns a result for each item, in order."""
        loop, group = asyncio.get_running_loop(), (statement, common)
        if group not in self._gathering:
            self._gathering[group] = []
            task = loop.create_task(self._start(group))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
        result: asyncio.Future[R] = loop.create_future()
        self._gathering[group].append((item, result))
        return result

    async def _start(self, group: _Group) -> None:
        await self._run(group, self._gathering.pop(group))

    async def _run(self, group: _Group, calls: _Calls) -> None:
        statement, common = group
        try:
            results = await statement(self._pool, *common, [item for item, _ in calls])
            for (_, waiting), result in zip(calls, results, strict=True):
                if not waiting.done():
                    waiting.set_result(result)
        except Exception as error:
            if len(calls) > 1 and not isinstance(error, TRANSIENT):
                # One caller's bad item must not fail the others.
                await asyncio.gather(*(self._run(group, [call]) for call in calls))
            for _, waiting in calls:
                if not waiting.done():
                    waiting.set_exception(error)
