"""Lets requests that arrive together share one statement, and so one round trip and one commit.

Calls gather while the statement before theirs is under way, so a lone call waits for nothing. Nothing is cached: a
statement starts after every call that it serves was made, so each caller sees whatever was committed before it asked.
"""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Sequence
from typing import Any, TypeVar

import asyncpg

from switchgear.store.database import TRANSIENT, Db

R = TypeVar("R")
_Group = tuple[Callable[..., Awaitable[Sequence[Any]]], Db, tuple[Hashable, ...]]
_Calls = list[tuple[Any, asyncio.Future[Any]]]

# A statement that is stuck on a lock or a dead connection must not hold up those behind it.
_PATIENCE_SECONDS = 0.02

_gathering: dict[_Group, _Calls] = {}
_latest: dict[_Group, asyncio.Task[None]] = {}
_tasks: set[asyncio.Task[None]] = set()


async def shared(statement: Callable[..., Awaitable[Sequence[R]]], db: Db, *common: Hashable, item: object) -> R:
    """`statement(db, *common, items)` returns a result for each item, in order. A transaction shares with nobody."""
    if not isinstance(db, asyncpg.Pool):
        return (await statement(db, *common, [item]))[0]
    loop, group = asyncio.get_running_loop(), (statement, db, common)
    if group not in _gathering:
        _gathering[group] = []
        task = _latest[group] = loop.create_task(_start(group, after=_latest.get(group)))
        _tasks.add(task)
        task.add_done_callback(_tasks.discard)
    result: asyncio.Future[R] = loop.create_future()
    _gathering[group].append((item, result))
    return await result


async def _start(group: _Group, *, after: asyncio.Task[None] | None) -> None:
    if after:
        await asyncio.wait([after], timeout=_PATIENCE_SECONDS)
    await _run(group, _gathering.pop(group))
    if _latest.get(group) is asyncio.current_task():
        del _latest[group]


async def _run(group: _Group, calls: _Calls) -> None:
    statement, db, common = group
    try:
        results = await statement(db, *common, [item for item, _ in calls])
        for (_, waiting), result in zip(calls, results, strict=True):
            if not waiting.done():
                waiting.set_result(result)
    except Exception as error:
        if len(calls) > 1 and not isinstance(error, TRANSIENT):
            # One caller's bad item must not fail the others.
            await asyncio.gather(*(_run(group, [call]) for call in calls))
        for _, waiting in calls:
            if not waiting.done():
                waiting.set_exception(error)
