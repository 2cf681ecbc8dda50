"""What processes cost when idle, and what more of them do."""

import asyncio
import itertools
import time

from benchmarks import reads
from benchmarks.load import CONNECTIONS, Call, drive
from benchmarks.orders import switch
from benchmarks.register import LATER
from benchmarks.rig import Figures, Rig

_FEEDS_WITH_GAPS = """
SELECT count(*) FROM feeds f, LATERAL (
    SELECT count(sequence), coalesce(max(sequence), 0) AS last FROM transactions
    WHERE market_id = f.market_id AND recipient = f.owner
) t WHERE f.market_id = $1 AND f.owner <> '*' AND (t.count, t.last) <> (f.head, f.head)
"""


async def idle(rig: Rig) -> Figures:
    """Percent of one core."""
    seconds = 2 * rig.seconds
    with rig.cpu() as cpu:
        await asyncio.sleep(seconds)
    return {"percent": round(100 * sum(cpu.values()) / seconds, 1)} | {
        name: round(100 * used / seconds, 1) for name, used in cpu.items()
    }


async def layout(rig: Rig, ports: list[int], *, count: int) -> Figures:
    """With the gateways given and the workers that are running: look-ups, and switches from call to feed."""
    connections = CONNECTIONS // len(ports)
    lookups = reads.lookups(rig)
    looked = await asyncio.gather(
        *(drive(each, lookups, seconds=rig.seconds, connections=connections) for each in ports)
    )
    calls = [switch(rig, point, LATER) for point in rig.fresh_points(count)]
    start, shared = time.perf_counter(), iter(calls)
    await asyncio.gather(*(drive(each, shared, connections=connections) for each in ports))
    acknowledged = time.perf_counter() - start
    await rig.until_idle()
    decided = time.perf_counter() - start
    raced = [switch(rig, point, LATER) for point in rig.fresh_points(count // 10)]
    await _send_to_each(ports, raced + calls[: count // 10])
    await rig.until_idle()
    assert await rig.switches_forwarded() == rig.ordered, "a switch was lost or doubled"
    assert await rig.hub.db.fetchval(_FEEDS_WITH_GAPS, rig.register.market_id) == 0, "a feed has a gap"
    return {
        "lookup_rate": round(sum(each.rate for each in looked)),
        "acknowledged_rate": round(count / acknowledged),
        "forwarded_rate": round(count / decided),
    }


async def _send_to_each(ports: list[int], calls: list[Call]) -> None:
    """Every call goes out twice at about the same moment, to different gateways if there are two."""
    await asyncio.gather(*(drive(port, iter(calls)) for port in itertools.islice(itertools.cycle(ports), 2)))
