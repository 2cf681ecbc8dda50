"""How long a file of 814s takes to be acknowledged, and in how much memory: python -m benchmarks.x12 [--sets N]."""

import argparse
import asyncio
import json
import tempfile
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack
from pathlib import Path

import httpx
import psutil
import uvloop

from benchmarks import register
from benchmarks.register import LATER, esi_id, owner, zip_code
from benchmarks.rig import Figures, Rig, microseconds_each, note
from switchgear import logs
from switchgear.embedded import servers as embedded
from switchgear.hub.hub import open_hub
from switchgear.settings import Settings
from switchgear.store.migrate import migrate

_SENDER, _HUB = register.SUPPLIERS[0], "099000001"


async def acknowledge(rig: Rig, *, count: int, control: int) -> Figures:
    """Switches on points of their own, while a worker decides them. A new gateway takes it, to show its memory."""
    path = rig.servers.folder / "switches.edi"
    with path.open("w") as file:
        file.writelines(f"{segment}~\n" for segment in _interchange(rig.fresh_points(count), control))
    await rig.checkpoint()
    with rig.worker(), rig.gateway() as port:
        gateway = psutil.Process(rig.running[-1].child.pid)
        with rig.cpu() as cpu:
            start = time.perf_counter()
            sending, peak = asyncio.create_task(_send(port, rig.register.keys[_SENDER], path)), 0
            while not sending.done():
                peak = max(peak, gateway.memory_info().rss)
                await asyncio.wait([sending], timeout=0.1)
            seconds = time.perf_counter() - start
        assert f"AK9*A*{count}*{count}*{count}~" in sending.result(), sending.result()[-500:]
        await rig.until_idle()
    stored = await rig.hub.db.fetchval("SELECT count(*) FROM submissions WHERE state = 'decided'")
    assert stored == rig.ordered, stored
    return {
        "sets": count,
        "file_mb": round(path.stat().st_size / 1e6, 1),
        "seconds": round(seconds, 1),
        "peak_mb": round(peak / 1e6),
        "cpu_us": microseconds_each(cpu, count),
    }


def _interchange(points: list[int], control: int) -> Iterator[str]:
    yield f"ISA*00*{'':10}*00*{'':10}*01*{_SENDER:15}*01*{_HUB:15}*270301*0900*U*00401*{control:09}*0*T*>"
    yield f"GS*GE*{_SENDER}*{_HUB}*20270301*0900*{control}*X*004010"
    for point in points:
        yield from (
            *(f"ST*814*{point:09}", f"BGN*13*SW{point}*20270301"),
            *(f"N1*8S*Sample Wires*1*{owner(point)}", f"N1*SJ*Sample Energy*1*{_SENDER}**41"),
            *(f"N1*8R*Sample Customer {point}", f"N4***{zip_code(point)}", "PER*IC*Sample Contact*TE*2145550100"),
            *("LIN*1*SH*EL*SH*CE", "ASI*7*021", f"REF*Q5**{esi_id(point)}", f"REF*11*B{point}"),
            *("REF*BLT*ESP", "REF*PC*ESP", "REF*SU*N", f"DTM*MRR*{LATER:%Y%m%d}", f"SE*16*{point:09}"),
        )
    yield from (f"GE*{len(points)}*{control}", f"IEA*1*{control:09}")


async def _send(port: int, key: str, path: Path) -> str:
    async def blocks() -> AsyncIterator[bytes]:
        with path.open("rb") as file:
            while block := file.read(2**20):
                yield block

    async with httpx.AsyncClient(timeout=None, trust_env=False, headers={"Authorization": f"Bearer {key}"}) as http:
        return (await http.post(f"http://127.0.0.1:{port}/edi", content=blocks())).text


async def measure(servers: embedded.Servers, sets: int) -> Figures:
    await migrate(servers.database_url)
    async with open_hub(Settings(database_url=servers.database_url, redis_url=servers.redis_url)) as hub:
        loaded = await register.load(hub, sets + sets // 10)
        with ExitStack() as cleanup:
            rig = Rig(servers, hub, loaded, cleanup, seconds=0)
            note(json.dumps(tenth := await acknowledge(rig, count=sets // 10, control=1)))
            whole = await acknowledge(rig, count=sets, control=2)
    return {"times_as_long": round(whole["seconds"] / tenth["seconds"], 1), "tenth": tenth, "whole": whole}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.x12", description="The benchmark of docs/x12.md.")
    parser.add_argument("--sets", type=int, default=100_000, help="the 814s in the larger file (default: 100000)")
    sets = parser.parse_args().sets
    if sets < 10_000:
        parser.error("--sets must be at least 10000, so that the smaller file takes a time that can be measured")
    logs.configure("warning")
    with (
        tempfile.TemporaryDirectory(prefix="switchgear-bench-", dir="/var/tmp") as folder,
        embedded.running(Path(folder)) as servers,
    ):
        print(json.dumps(uvloop.run(measure(servers, sets))))


if __name__ == "__main__":
    main()
