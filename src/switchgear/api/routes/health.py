"""For load balancers and container runtimes."""

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from switchgear.store import markets


async def live(request: Request) -> Response:
    return JSONResponse({"status": "live"})


async def ready(request: Request) -> Response:
    """Ready without Valkey too, since losing it costs only latency."""
    hub = request.state.hub
    await markets.real_time(hub.db)
    return JSONResponse({"status": "ready", "valkey": await hub.signals.is_reachable()})


ROUTES = [Route("/health/live", live), Route("/health/ready", ready)]
