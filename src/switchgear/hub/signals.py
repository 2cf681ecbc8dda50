"""Valkey and arq. They carry only wake-ups and hints: losing any of them costs latency, and nothing else."""

import asyncio
import contextlib
import time
from collections import Counter
from collections.abc import Awaitable, Callable, Mapping
from enum import StrEnum
from typing import Any
from urllib.parse import parse_qs, urlsplit

import msgspec
from arq.connections import ArqRedis
from arq.worker import Worker, func
from redis.asyncio import ConnectionPool
from redis.exceptions import RedisError

from switchgear.errors import BadInput
from switchgear.logs import log

_QUEUE = "switchgear:jobs"
# arq can only poll its queue, so an idle worker blocks on this sorted set. With one member, rings do not pile up.
_BELL = "switchgear:bell"
_FAILURES = (RedisError, OSError)
_RETRY_SECONDS = 1
_PING_SECONDS = 2
# Enqueueing a job costs as much as several requests, and under load one job serves them all. So the pause after it
# grows with the calls that it stood for.
_SECONDS_BETWEEN_WAKES = 0.005
_MOST_SECONDS_BETWEEN_WAKES = 0.05
_SILENCE_SECONDS = 20
_JOB_TIMEOUT_SECONDS = 60
_BUSY_POLL_SECONDS = 0.01
# An idle worker looks this often for a job that rang no bell.
_IDLE_POLL_SECONDS = 1
_REPLY_SECONDS = 3


class Job(StrEnum):
    """Each means "there may be work of this kind in this market"."""

    EVALUATE = "evaluate"
    FORWARD = "forward"
    DEADLINES = "deadlines"
    FAN_OUT = "fan_out"


class Hint(StrEnum):
    """Each tells every gateway to look at these of a market's. Its value is its channel."""

    FEEDS = "switchgear:hints"
    KEYS = "switchgear:keys"


def _connect(url: str) -> ArqRedis:
    # Unless told, redis-py gives the password to any server whose certificate is trusted, whatever name it is for.
    is_verified = url.startswith("rediss:") and parse_qs(urlsplit(url).query).get("ssl_cert_reqs") != ["none"]
    tls = {"ssl_check_hostname": True} if is_verified else {}
    try:
        pool = ConnectionPool.from_url(url, socket_connect_timeout=2, socket_timeout=_REPLY_SECONDS, **tls)
        # This opens nothing. A parameter that redis-py does not know would otherwise fail every later call.
        pool.make_connection()  # type: ignore[no-untyped-call]
    except (TypeError, ValueError, RedisError) as error:
        raise BadInput(f"Check the parameters in SWITCHGEAR_REDIS_URL. For TLS, use rediss://. ({error})") from None
    # JSON, since arq's default of pickle would let whoever can write to Valkey run code in the workers.
    return ArqRedis(
        pool, job_serializer=msgspec.json.encode, job_deserializer=msgspec.json.decode, default_queue_name=_QUEUE
    )


class Signals:
    def __init__(self, url: str) -> None:
        self._url = url
        self._valkey = _connect(url)
        self._wakes: Counter[tuple[Job, int]] = Counter()
        self._hints: set[tuple[Hint, int]] = set()
        self._sending: asyncio.Task[None] | None = None
        self._trim_at = 0.0
        self._is_taking_jobs = True

    def wake(self, job: Job, market_id: int) -> None:
        """Returns at once. Calls that come while one is being sent are merged."""
        self._wakes[job, market_id] += 1
        self._send_soon()

    def hint(self, hint: Hint, market_id: int) -> None:
        self._hints.add((hint, market_id))
        self._send_soon()

    def _send_soon(self) -> None:
        if self._sending is None or self._sending.done():
            self._sending = asyncio.create_task(self._send())

    async def _send(self) -> None:
        while self._wakes or self._hints:
            wakes, hints, self._wakes, self._hints = self._wakes, self._hints, Counter(), set()
            with contextlib.suppress(*_FAILURES):
                for hint, market_id in hints:
                    await self._valkey.publish(hint, market_id)
            for job, market_id in wakes:
                if not await self.enqueue(job, market_id):
                    break
            if wakes:
                await asyncio.sleep(min(wakes.total() * _SECONDS_BETWEEN_WAKES, _MOST_SECONDS_BETWEEN_WAKES))

    async def enqueue(self, job: Job, market_id: int) -> bool:
        """Returns whether Valkey took the job."""
        try:
            await self._valkey.enqueue_job(job, market_id, _expires=_JOB_TIMEOUT_SECONDS)
            await self._valkey.zadd(_BELL, {"rung": 0})
            await self._trim_if_due()
        except _FAILURES as error:
            if self._is_taking_jobs:
                log.warning("valkey takes no jobs; the workers will find them in the database", error=str(error))
            self._is_taking_jobs = False
            # After a failover these lead to a replica, and its name to the new primary.
            with contextlib.suppress(*_FAILURES):
                await self._valkey.connection_pool.disconnect(inuse_connections=False)
        else:
            self._is_taking_jobs = True
        return self._is_taking_jobs

    async def _trim_if_due(self) -> None:
        """A job expires, but its place in arq's queue, which is scored in milliseconds, waits for a worker."""
        if (now := time.time()) >= self._trim_at:
            self._trim_at = now + _JOB_TIMEOUT_SECONDS
            await self._valkey.zremrangebyscore(_QUEUE, 0, (now - _JOB_TIMEOUT_SECONDS) * 1000)

    async def is_reachable(self) -> bool:
        return await self.why_unreachable() is None

    async def why_unreachable(self) -> str | None:
        try:
            await asyncio.wait_for(self._valkey.ping(), _PING_SECONDS)
        except _FAILURES as error:
            return str(error) or f"no answer in {_PING_SECONDS} s"
        return None

    async def listen(self, on_hint: Callable[[Hint, int], None]) -> None:
        """Runs until cancelled, through any restart of Valkey."""
        while True:
            with contextlib.suppress(*_FAILURES):
                async with self._valkey.pubsub() as hints:
                    await hints.subscribe(*Hint)
                    # A dead connection is as quiet as an idle one, so a long silence starts a new one.
                    while message := await hints.get_message(timeout=_SILENCE_SECONDS):
                        if message["type"] == "message" and message["data"].isdigit():
                            on_hint(Hint(message["channel"].decode()), int(message["data"]))
                continue
            await asyncio.sleep(_RETRY_SECONDS)

    async def work(self, jobs: Mapping[Job, Callable[[int], Awaitable[None]]]) -> None:
        """Runs an arq worker until cancelled, and a new one whenever the loss of Valkey ends it.

        It works in bursts, each until the queue is empty. A burst waits for its jobs, so they must return quickly.
        """
        while True:
            valkey = _connect(self._url)
            # A shorter limit from the URL would take the wait for the bell to be an outage.
            options = valkey.connection_pool.connection_kwargs
            options["socket_timeout"] = max(options["socket_timeout"], _REPLY_SECONDS)
            worker = Worker(
                functions=[func(_without_context(run), name=job) for job, run in jobs.items()],
                redis_pool=valkey,
                queue_name=_QUEUE,
                job_serializer=msgspec.json.encode,
                job_deserializer=msgspec.json.decode,
                handle_signals=False,
                burst=True,
                poll_delay=_BUSY_POLL_SECONDS,
                keep_result=0,
                retry_jobs=False,
                job_timeout=_JOB_TIMEOUT_SECONDS,
            )
            try:
                while True:
                    await worker.main()
                    await valkey.bzpopmin(_BELL, _IDLE_POLL_SECONDS)
            except _FAILURES as error:
                log.warning("valkey is unreachable; working from the database alone", error=str(error))
            finally:
                await valkey.aclose(close_connection_pool=True)
            while not await self.is_reachable():  # noqa: ASYNC110
                await asyncio.sleep(_RETRY_SECONDS)
            await asyncio.sleep(_RETRY_SECONDS / 10)

    async def close(self) -> None:
        if self._sending:
            await self._sending
        await self._valkey.aclose(close_connection_pool=True)


def _without_context(run: Callable[[int], Awaitable[None]]) -> Any:
    async def job(context: dict[str, Any], market_id: int) -> None:
        await run(market_id)

    return job
