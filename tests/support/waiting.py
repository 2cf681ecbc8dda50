"""For what a process does in its own time."""

import asyncio


async def eventually(read, *arguments):
    async with asyncio.timeout(60):
        while not (found := await read(*arguments)):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    return found
