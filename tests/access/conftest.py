import pytest

from tests.access.scene import Scene
from tests.support.client import Party


@pytest.fixture(scope="module", params=["naesb-ra", "naesb-utility"])
async def scene(request, stack, http):
    return await Scene.open(Party(http, stack.url, stack.key), request.param)
