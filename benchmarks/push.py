"""From a supplier's mutation to the distribution company's subscriber, with many sockets open."""

import asyncio
import gc
import itertools
import json
import time
from contextlib import AsyncExitStack

from websockets.asyncio.client import ClientConnection, connect

from benchmarks.load import A_SECOND, pace, percentile_ms
from benchmarks.orders import switch
from benchmarks.register import COMPANIES, LATER, SUPPLIERS, esi_id
from benchmarks.rig import Figures, Rig, microseconds_each

SOCKETS = 1000
_FOLLOW = "subscription { transactions { id sequence kind esiId requestedDate supplier { duns } customer { name } } }"


async def push(rig: Rig, port: int) -> Figures:
    """Each company has one socket, and the suppliers the rest. A switch reaches its company and its sender's ten."""
    points = rig.fresh_points(round(5 * rig.seconds * A_SECOND))
    arrived: dict[str, float] = {}

    async def listen(socket: ClientConnection, duns: str) -> None:
        async for message in socket:
            if duns in COMPANIES:
                arrived[json.loads(message)["payload"]["data"]["transactions"]["esiId"]] = time.perf_counter()

    async with AsyncExitStack() as stack:
        for duns in itertools.islice(itertools.chain(COMPANIES, itertools.cycle(SUPPLIERS)), SOCKETS):
            socket = await _subscribe(stack, port, rig.register.keys[duns])
            stack.callback(asyncio.create_task(listen(socket, duns)).cancel)
        # Or this client would stop to walk its own sockets, and charge that to the hub.
        gc.freeze()
        await asyncio.sleep(1)
        with rig.cpu() as cpu:
            sent = await pace(port, (switch(rig, point, LATER) for point in points))
            async with asyncio.timeout(60):
                while len(arrived) < len(points):  # noqa: ASYNC110
                    await asyncio.sleep(0.01)
    latencies = [arrived[esi_id(point)] - sent.start - index / A_SECOND for index, point in enumerate(points)]
    return {
        "p50_ms": percentile_ms(latencies, 50),
        "p99_ms": percentile_ms(latencies, 99),
        "count": len(points),
        "cpu_us": microseconds_each(cpu, len(points)),
    }


async def _subscribe(stack: AsyncExitStack, port: int, key: str) -> ClientConnection:
    opening = connect(f"ws://127.0.0.1:{port}/graphql", subprotocols=["graphql-transport-ws"], proxy=None)
    socket = await stack.enter_async_context(opening)
    await socket.send(json.dumps({"type": "connection_init", "payload": {"Authorization": f"Bearer {key}"}}))
    assert json.loads(await socket.recv())["type"] == "connection_ack"
    await socket.send(json.dumps({"id": "1", "type": "subscribe", "payload": {"query": _FOLLOW}}))
    return socket
