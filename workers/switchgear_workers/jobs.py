"""The three jobs. Each does one batch of a market's work, and returns whether there may be more."""

from collections.abc import Awaitable, Callable

from switchgear.hub import batches, counterparties, rounds
from switchgear.hub.hub import Hub
from switchgear.hub.signals import Job


async def evaluate(hub: Hub, market_id: int) -> bool:
    return await batches.evaluate(hub, market_id)


async def deadlines(hub: Hub, market_id: int) -> bool:
    if await batches.fire_timers(hub, market_id):
        return True
    await rounds.make_round(hub, market_id)
    return False


async def forward(hub: Hub, market_id: int) -> bool:
    await counterparties.play(hub, await hub.market(market_id))
    return False


JOBS: dict[Job, Callable[[Hub, int], Awaitable[bool]]] = {
    Job.EVALUATE: evaluate,
    Job.DEADLINES: deadlines,
    Job.FORWARD: forward,
}
