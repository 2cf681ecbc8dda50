"""Seals catch any change to the history that they cover, and lead to the digest that an auditor kept."""

import asyncio
import re

import asyncpg
import pytest

from switchgear.hub.admin import sealing
from switchgear.store import markets, seals
from tests.support.client import Party, Sandbox
from tests.support.command import switchgear
from tests.support.histories import agent_history, id_of
from tests.support.waiting import eventually

TABLES = ("transactions", "submissions", "acts", "amendments", "baselines")
TAMPERING = (
    *(f"DELETE FROM {table} WHERE market_id = $1" for table in TABLES),
    "DELETE FROM acts WHERE market_id = $1 AND number = (SELECT max(number) FROM acts WHERE market_id = $1)",
    "UPDATE acts SET made_by = 'someone else' WHERE market_id = $1 AND action = 'key issued'",
    "UPDATE acts SET made_at = made_at - interval '1 microsecond' WHERE market_id = $1",
    "UPDATE transactions SET recipient = '880000009' WHERE market_id = $1 AND sequence IS NULL",
    "UPDATE submissions SET actor = NULL WHERE market_id = $1",
    "UPDATE amendments SET made_by = 'someone else' WHERE market_id = $1",
    "UPDATE baselines SET edition = 1 WHERE market_id = $1",
    "DELETE FROM seals WHERE market_id = $1 AND number = 1",
)


@pytest.fixture(scope="module")
async def market_id(stack, http, hub):
    m = await Sandbox.open(Party(http, stack.url, stack.key), "texas")
    await sealing.seal(hub, await id_of(m))
    await agent_history(m)
    await sealing.seal(hub, await id_of(m))
    return await id_of(m)


async def broken(db, market_id):
    return [each.number async for each in sealing.broken(db, market_id, await seals.chain(db, market_id))]


@pytest.mark.parametrize("statement", TAMPERING, ids=range(len(TAMPERING)))
async def test_a_change_to_sealed_history_breaks_a_seal(hub, market_id, statement):
    async with hub.db.acquire() as db:
        await db.execute("BEGIN; SET LOCAL session_replication_role = replica; SET LOCAL timezone = 'Asia/Tokyo'")
        try:
            assert await broken(db, market_id) == []
            assert not (await db.execute(statement, market_id)).endswith(" 0")
            assert await broken(db, market_id)
        finally:
            await db.execute("ROLLBACK")


@pytest.mark.parametrize("table", [*TABLES, "seals"])
async def test_the_history_cannot_be_truncated(hub, table):
    with pytest.raises(asyncpg.IntegrityConstraintViolationError, match="append-only"):
        await hub.db.execute(f"TRUNCATE {table}")


async def test_sealing_again_gives_the_same_digest_until_something_happens(hub, m):
    market_id = await id_of(m)
    first, twin = await asyncio.gather(sealing.seal(hub, market_id), sealing.seal(hub, market_id))
    await m.b.switch()
    assert first.digest == twin.digest != (await sealing.seal(hub, market_id)).digest
    assert await broken(hub.db, market_id) == []


async def test_a_kept_digest_exposes_a_history_that_was_rewritten_and_sealed_again(stack, hub, m):
    market = ("--market", f"mkt_{await id_of(m)}")
    (digest,) = re.findall("[0-9a-f]{64}", (await switchgear("seal", *market, **stack.environment)).stdout)
    await m.b.switch()
    sound = await switchgear("verify", *market, "--seal", digest.upper(), **stack.environment)
    assert (sound.returncode, f"({market[1]}): the history leads to the seal {digest}" in sound.stdout) == (0, True)

    async with hub.transaction() as db:
        await db.execute("SET LOCAL session_replication_role = replica")
        for table in ("acts", "seals"):
            await db.execute(f"DELETE FROM {table} WHERE market_id = $1", await id_of(m))
    await sealing.seal(hub, await id_of(m))
    forged, mistyped = await asyncio.gather(
        *(switchgear("verify", *market, "--seal", each, **stack.environment) for each in (digest, digest[1:]))
    )
    assert (forged.returncode, "does not lead to the seal" in forged.stdout) == (1, True)
    assert f"Only '{market[1]}' was searched" in forged.stderr
    assert (mistyped.returncode, "is not a digest" in mistyped.stderr) == (1, True)


async def test_a_market_that_has_lost_its_rulebook_fails_and_an_earlier_seal_still_holds(stack, hub, m):
    market_id = await id_of(m)
    market, digest = ("--market", f"mkt_{market_id}"), (await sealing.seal(hub, market_id)).digest.hex()

    async def remove(condition):
        async with hub.transaction() as db:
            await db.execute("SET LOCAL session_replication_role = replica")
            await db.execute(f"DELETE FROM amendments WHERE market_id = $1 AND {condition}", market_id)

    await m.operator.call("declareClosure", "ClosureInput", "market { id }", date="2027-03-09", reason="Ice storm")
    await remove("body ->> 'amendment' = 'closure'")
    partly = await switchgear("verify", *market, "--seal", digest, **stack.environment)
    assert (partly.returncode, "the rulebook" in partly.stdout, "history leads to" in partly.stdout) == (1, True, True)
    await remove("true")
    verified, sealed = await asyncio.gather(
        *(switchgear(name, *market, **stack.environment) for name in ("verify", "seal"))
    )
    assert (verified.returncode, "seal 1:" in verified.stdout, sealed.returncode) == (1, True, 1)
    await markets.delete_sandbox(hub.db, market_id)


async def test_a_worker_seals_a_market_once_a_day_has_passed(hub, m):
    market_id = await id_of(m)
    assert market_id not in await seals.markets_due(hub.db)
    await m.advance("2027-03-02 09:00")
    assert await eventually(seals.chain, hub.db, market_id)
    assert market_id not in await seals.markets_due(hub.db)
