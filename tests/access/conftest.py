import pytest

from tests.access.scene import Scene
from tests.support.client import Party


@pytest.fixture(scope="module")
async def scene(stack, http):
    return await Scene.open(Party(http, stack.url, stack.key))
