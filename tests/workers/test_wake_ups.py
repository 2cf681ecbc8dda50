"""An idle worker waits on Valkey for its next job."""

import asyncio
from contextlib import asynccontextmanager

import msgspec
import pytest
from arq.connections import ArqRedis
from structlog.testing import CapturingLogger

from switchgear.hub.signals import Job, Signals
from tests.support.waiting import eventually

UNSERVED = "6"
FOR_EVER = 0


@pytest.fixture
def url(stack):
    return f"{stack.settings.redis_url.removesuffix('0')}{UNSERVED}"


@asynccontextmanager
async def a_worker(url):
    """Gives a function that enqueues a job once the worker is waiting, and returns the market that it was run for."""
    signals, valkey, run = Signals(url), ArqRedis.from_url(url.partition("?")[0]), asyncio.Queue()
    await valkey.flushdb()
    working = asyncio.create_task(signals.work({Job.EVALUATE: run.put}))

    async def is_waiting():
        return any(each["db"] == UNSERVED and "b" in each["flags"] for each in await valkey.client_list())

    async def woken_by(enqueue):
        await eventually(is_waiting)
        await enqueue(signals, valkey)
        return await asyncio.wait_for(run.get(), 60)

    try:
        yield woken_by
        await eventually(is_waiting)
    finally:
        while working.cancel():
            await asyncio.wait([working], timeout=0.1)
        await valkey.aclose()
        await signals.close()


async def test_each_job_wakes_a_worker_that_would_wait_for_ever(url, monkeypatch):
    monkeypatch.setattr("switchgear.hub.signals._IDLE_POLL_SECONDS", FOR_EVER)
    async with a_worker(f"{url}?socket_timeout=600") as woken_by:
        assert await woken_by(lambda signals, _: signals.enqueue(Job.EVALUATE, 1)) == 1
        assert await woken_by(lambda signals, _: signals.enqueue(Job.EVALUATE, 2)) == 2


async def test_a_job_that_rang_no_bell_is_run_and_the_wait_is_no_outage(url, monkeypatch):
    monkeypatch.setattr("switchgear.hub.signals.log", log := CapturingLogger())

    def as_an_earlier_release_would(_, valkey):
        valkey.job_serializer = msgspec.json.encode
        return valkey.enqueue_job(Job.EVALUATE, 3, _queue_name="switchgear:jobs")

    async with a_worker(f"{url}?socket_timeout=0.2") as woken_by:
        assert await woken_by(as_an_earlier_release_would) == 3
    assert log.calls == []
