"""A replay agrees with an honest market, and finds each way of tampering with one."""

from contextlib import asynccontextmanager

import pytest

from switchgear.errors import NotFound
from switchgear.hub.admin import verification
from switchgear.store import replays
from tests.support.client import Party, Sandbox
from tests.support.command import switchgear
from tests.support.histories import agent_history, changes_history, id_of, utility_history

FIRST_POINT = "(SELECT id FROM points WHERE market_id = $1 AND esi_id LIKE '%1')"
TAMPERING = {
    "UPDATE periods SET holder = '880000003' WHERE market_id = $1 AND enrollment_id IS NOT NULL": "differs in periods",
    "UPDATE periods SET holder = '880000003' WHERE market_id = $1 AND enrollment_id IS NULL AND end_day IS NULL": (
        "point 1008901000000000000003: differs in periods"
    ),
    f"UPDATE points SET status = 'DE_ENERGIZED' WHERE market_id = $1 AND id = {FIRST_POINT}": "differs in status",
    f"DELETE FROM points WHERE market_id = $1 AND id = {FIRST_POINT}": "is missing",
    """INSERT INTO periods (market_id, point_id, holder, first_day)
       SELECT $1, id, '880000003', '2027-01-01' FROM points WHERE market_id = $1 AND esi_id LIKE '%4'""": (
        "point 1008901000000000000004: no stored input accounts"
    ),
    """UPDATE requests SET body = body::jsonb || '{"effective_date": "2027-05-05"}' WHERE market_id = $1""": (
        "effective_date"
    ),
    "UPDATE requests SET party = '880000001' WHERE market_id = $1": "listed under the wrong party",
    "DELETE FROM requests WHERE market_id = $1 AND point_id IS NULL": "missing",
    """UPDATE submissions SET decision = '{"accepted": true}' WHERE market_id = $1""": "differs in accepted",
    """UPDATE submissions SET command = command || '{"zip": "00000"}' WHERE market_id = $1""": "not the one that was",
    "DELETE FROM submissions WHERE market_id = $1 AND command ->> 'command' = 'requestMoveOut'": "no stored input",
    """UPDATE transactions SET body = body::jsonb || '{"supplier": "0"}' WHERE market_id = $1""": "differs in supplier",
    "DELETE FROM transactions WHERE market_id = $1 AND recipient = '880000002' AND sequence = 1": (
        "feed 880000002: broken at number 1"
    ),
    "UPDATE feeds SET head = head + 1 WHERE market_id = $1 AND owner = '880000002'": "feed 880000002: broken",
    "UPDATE questions SET overdue = NOT overdue WHERE market_id = $1": "differs in questions",
    "UPDATE points SET status = 'NONSENSE' WHERE market_id = $1": "cannot be read",
    "DELETE FROM timers WHERE market_id = $1": "missing or late",
}


@pytest.fixture(scope="module")
async def market_id(stack, http):
    m = await Sandbox.open(Party(http, stack.url, stack.key), "texas")
    await agent_history(m)
    return await id_of(m)


async def test_the_command_verifies_an_honest_market(stack, market_id):
    done = await switchgear("verify", "--market", f"mkt_{market_id}", **stack.environment)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "verified. Replayed 11 decisions at 3 of 4 points" in done.stdout


async def test_a_mistyped_market_is_told_the_first_few_that_there_are(hub, anyone, market_id, monkeypatch):
    await Sandbox.open(anyone, "naesb-ra")
    monkeypatch.setattr(verification, "_MARKETS_NAMED", 1)
    first, *_ = (await replays.markets(hub.db)).values()
    with pytest.raises(NotFound, match=r" and \d+ more\.$") as raised:
        await verification.find_markets(hub, "Texsa")
    assert f"There is no market 'Texsa'. This database has {first!r} and" in str(raised.value)


@pytest.mark.parametrize(
    ("profile", "history", "points"), [("texas", changes_history, 2), ("naesb-utility", utility_history, 4)]
)
async def test_imports_and_relocations_replay_whatever_the_chunks(hub, anyone, monkeypatch, profile, history, points):
    m = await Sandbox.open(anyone, profile)
    await history(m)
    for size in (1, 2, 500):
        monkeypatch.setattr(verification, "_CHUNK", size)
        report = await verification.verify(hub, await id_of(m))
        assert (report.listed, report.points_replayed) == ([], points)


@pytest.mark.parametrize(("statement", "finding"), TAMPERING.items(), ids=range(len(TAMPERING)))
async def test_tampering_is_found(hub, market_id, monkeypatch, statement, finding):
    @asynccontextmanager
    async def tampered(pool):
        async with pool.acquire() as db:
            await db.execute("BEGIN; SET LOCAL session_replication_role = replica")
            try:
                assert not (await db.execute(statement, market_id)).endswith(" 0")
                yield db
            finally:
                await db.execute("ROLLBACK")

    monkeypatch.setattr(replays, "snapshot", tampered)
    listed = (await verification.verify(hub, market_id)).listed
    assert any(finding in each for each in listed), listed
    assert "Occupant" not in str(listed)


async def test_the_command_fails_on_a_difference(stack, hub, m):
    market_id = await id_of(m)
    await hub.db.execute("UPDATE points SET customer = NULL WHERE market_id = $1", market_id)
    done = await switchgear("verify", "--market", f"mkt_{market_id}", **stack.environment)
    assert done.returncode == 1
    assert done.stdout.endswith("point 1008901000000000000001: differs in customer\n")


async def test_an_input_stored_just_after_a_later_timer_replays_as_it_was_judged(hub, m):
    await m.schedule(await m.b.move_in("2027-03-04"))
    await m.advance("2027-03-04 00:00")
    market_id = await id_of(m)
    await hub.db.execute("UPDATE markets SET clock = clock - interval '1 second' WHERE id = $1", market_id)
    await m.c.move_in("2027-03-04")
    late = "SELECT count(*) FROM submissions WHERE market_id = $1 AND judged_at > received_at"
    assert await hub.db.fetchval(late, market_id) == 1
    assert (await verification.verify(hub, market_id)).listed == []
