"""Tests share one real hub, and each takes a sandbox of its own."""

import pytest

from switchgear.hub.hub import open_hub
from tests.support.client import Party, Sandbox, new_http
from tests.support.stack import running_stack


@pytest.fixture(scope="session")
def stack():
    with running_stack() as running:
        yield running


@pytest.fixture(scope="session")
async def http():
    async with new_http() as client:
        yield client


@pytest.fixture(scope="session")
async def hub(stack):
    """The same hub from the inside, for what no door shows."""
    async with open_hub(stack.settings) as opened:
        yield opened


@pytest.fixture
def anyone(stack, http):
    return Party(http, stack.url, stack.key)


@pytest.fixture
async def m(anyone):
    """A naesb-ra sandbox on Monday 1 March 2027 at 09:00."""
    return await Sandbox.open(anyone)
