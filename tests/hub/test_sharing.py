"""Calls that share a statement still each get their own result, error and turn."""

import asyncio

import asyncpg

from switchgear.store.sharing import shared


async def test_calls_that_come_together_share_a_statement_up_to_its_size(hub):
    async def doubles(db, numbers):
        sizes.append(len(numbers))
        return [row[0] for row in await db.fetch("SELECT 2 * unnest($1::integer[])", numbers)]

    sizes = []
    found = await asyncio.gather(*(shared(doubles, hub.db, item=number, at_most=8) for number in range(20)))
    assert (found, sizes) == ([2 * number for number in range(20)], [8, 8, 4])


async def test_one_callers_bad_item_fails_that_caller_alone(hub):
    async def shares(db, numbers):
        return [row[0] for row in await db.fetch("SELECT 6 / unnest($1::integer[])", numbers)]

    first, bad, last = await asyncio.gather(
        *(shared(shares, hub.db, item=n) for n in (2, 0, 3)), return_exceptions=True
    )
    assert (first, type(bad), last) == (3, asyncpg.DivisionByZeroError, 2)


async def test_a_statement_that_waits_for_a_lock_holds_up_no_later_call(hub):
    async def lock_each(db, numbers):
        started.set()
        await db.execute("SELECT pg_advisory_xact_lock(99, unnest($1::integer[]))", numbers)
        return numbers

    started = asyncio.Event()
    async with hub.transaction() as db:
        await db.execute("SELECT pg_advisory_xact_lock(99, 1)")
        stuck = asyncio.create_task(shared(lock_each, hub.db, item=1))
        await started.wait()
        assert await asyncio.wait_for(shared(lock_each, hub.db, item=2), 10) == 2
        assert not stuck.done()
    assert await stuck == 1
