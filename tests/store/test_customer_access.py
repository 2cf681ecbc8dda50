"""Looks are stored a block of points at a time, and read back for one point."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from switchgear.hub import keys
from switchgear.market.model.actor import Actor
from switchgear.store import customer_access
from switchgear.store.customer_access import Look

MORNING = datetime(2027, 3, 1, 14, tzinfo=UTC)
AT_THE_EDGES_OF_BLOCKS = [1, 2, 2046, 2047, 2048, 2049, 4095, 4096, 2**40 - 1, 2**40]


def look(market_id, who, at, point_ids):
    return Look(market_id, at.date(), "880000001", Actor(key_id=who), at, point_ids)


async def entries(hub, market_id, point_id):
    found, after = [], None
    while True:
        page = await customer_access.of_point(hub.db, market_id, point_id, first=4, after=after)
        found += [(each.at, each.actor.key_id) for each in page.items]
        if not page.has_next:
            return found
        after = page.cursor(len(page.items) - 1)


async def test_each_point_shows_each_actors_first_look_of_each_day(hub, m):
    chance, market_id = random.Random(1), (await keys.identify(hub, m.dc.key)).market.id
    looks = [
        look(market_id, chance.choice("ABC"), MORNING + timedelta(hours=hour), chance.sample(AT_THE_EDGES_OF_BLOCKS, 2))
        for hour in range(60)
    ]
    for start in range(0, len(looks), 7):
        await customer_access.add_looks(hub.db, looks[start : start + 7])
    for point_id in (*AT_THE_EDGES_OF_BLOCKS, 3, 2050):
        firsts = {(each.day, each.actor.key_id): each.at for each in reversed(looks) if point_id in each.point_ids}
        newest_first = sorted(((at, who) for (_, who), at in firsts.items()), reverse=True)
        assert await entries(hub, market_id, point_id) == newest_first


@pytest.mark.parametrize("a_batch", [1, 5])
async def test_what_was_seen_that_day_adds_no_row(hub, m, a_batch):
    market_id, shown = (await keys.identify(hub, m.dc.key)).market.id, ([1, 2], [3], [1, 2], [2, 3], [1])
    looks = [look(market_id, "A", MORNING + timedelta(minutes=minute), ids) for minute, ids in enumerate(shown)]
    for start in range(0, len(looks), a_batch):
        await customer_access.add_looks(hub.db, looks[start : start + a_batch])
    assert await hub.db.fetchval("SELECT count(*) FROM customer_looks WHERE market_id = $1", market_id) == 2


@pytest.mark.parametrize("first_shown", [[], [2048], [3]])
async def test_requests_that_overlap_each_keep_their_own_looks(hub, m, first_shown):
    market_id, later = (await keys.identify(hub, m.dc.key)).market.id, MORNING + timedelta(seconds=1)
    shown = [(MORNING, first_shown), (later, [1]), (MORNING, [2])]
    await customer_access.add_looks(hub.db, [look(market_id, "A", at, point_ids) for at, point_ids in shown])
    assert await entries(hub, market_id, 1) == [(later, "A")]
    assert await entries(hub, market_id, 2) == [(MORNING, "A")]
