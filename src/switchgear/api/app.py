"""The gateway process. It holds no state: run as many as the load needs."""

import asyncio
import os
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, suppress
from functools import partial
from typing import Any, cast

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect
from starlette.routing import Route, WebSocketRoute
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from switchgear.api.connections import TimedProtocol
from switchgear.api.endpoint import Endpoint
from switchgear.api.responses import error_response, on_exception
from switchgear.api.routes.all import ROUTES
from switchgear.errors import HubError, Unavailable
from switchgear.hub.hub import Hub, open_service
from switchgear.hub.rate_limits import most_open_files
from switchgear.hub.watcher import Watcher
from switchgear.logs import log
from switchgear.settings import Settings
from switchgear.store.database import TRANSIENT

_LOOPBACK = "127.0.0.1,::1"


def create_app(hub: Hub) -> ASGIApp:
    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[dict[str, Any]]:
        watcher = Watcher(hub)
        watching = asyncio.create_task(watcher.run())
        async with hub.access_log.kept():
            yield {"hub": hub, "watcher": watcher}
        watching.cancel()

    endpoint = Endpoint()
    app = Starlette(
        routes=[
            Route("/graphql", endpoint),
            WebSocketRoute("/graphql", endpoint),
            *ROUTES,
        ],
        exception_handlers=dict.fromkeys((HubError, ClientDisconnect, OSError, *TRANSIENT, Exception), on_exception),
        # As uvicorn would set it up, but a plain call does not pass through it. Redirects need a proxy's scheme.
        middleware=[Middleware(cast(Any, ProxyHeadersMiddleware), os.environ.get("FORWARDED_ALLOW_IPS", _LOOPBACK))],
        lifespan=lifespan,
    )

    async def route(scope: Scope, receive: Receive, send: Send) -> None:
        # What a route leaves here is let go when its reply has been sent, or has failed.
        with ExitStack() as scope["held"]:
            await app(scope, receive, send)

    async def gateway(scope: Scope, receive: Receive, send: Send) -> None:
        # Nearly every request is this one, which needs no routing and words its own errors.
        is_a_call = scope.get("method") == "POST" and scope["path"] == "/graphql"
        try:
            await (endpoint if is_a_call else route)(scope, receive, send)
        except asyncio.CancelledError:
            if scope["type"] != "http":
                raise
            # It outlasted a shutdown's grace, and uvicorn would answer with a bare 500. A reply under way is cut.
            with suppress(RuntimeError):
                await error_response(Unavailable("This gateway is stopping. Send it again."))(scope, receive, send)

    return gateway


async def serve(settings: Settings) -> None:
    """Until SIGINT or SIGTERM."""
    async with open_service(settings) as hub:
        config = uvicorn.Config(
            create_app(hub),
            host=settings.host,
            port=settings.port,
            http=cast(Any, partial(TimedProtocol, stall_seconds=settings.stall_seconds)),
            timeout_keep_alive=settings.keep_alive_seconds,
            lifespan="on",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            # Events are small, and a compressor for each socket costs more memory and time than it saves.
            ws_per_message_deflate=False,
            ws_max_size=settings.max_body_bytes,
            # Subscriptions never end by themselves. Their clients resume elsewhere.
            timeout_graceful_shutdown=3,
        )
        log.info("gateway starting", host=settings.host, port=settings.port, open_files=most_open_files())
        await uvicorn.Server(config).serve()
