"""/graphql over HTTP, server-sent events and WebSocket."""

import asyncio
from typing import Any

import msgspec
from cross_web import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send
from starlette.websockets import WebSocket
from strawberry.asgi import GraphQL
from strawberry.exceptions import ConnectionRejectionError
from strawberry.subscriptions import GRAPHQL_SSE_PROTOCOL, GRAPHQL_TRANSPORT_WS_PROTOCOL
from strawberry.subscriptions.protocols.graphql_transport_ws.handlers import BaseGraphQLTransportWSHandler
from strawberry.types.graphql import OperationType
from strawberry.types.unset import UNSET, UnsetType

from switchgear.api import explorer, plans
from switchgear.api.context import Visitor
from switchgear.api.responses import error_response
from switchgear.api.schema import schema
from switchgear.errors import BadInput, Unauthenticated
from switchgear.hub import keys
from switchgear.hub.hub import Caller
from switchgear.store.database import TRANSIENT

_FORBIDDEN = 4403
_TRY_AGAIN_LATER = 1013
_OVER_HTTP = OperationType.from_http("POST")


class _Call(msgspec.Struct, rename="camel", forbid_unknown_fields=True):
    query: str
    variables: dict[str, Any] | None = None
    operation_name: str | None = None
    extensions: dict[str, Any] | None = None


_read_call = msgspec.json.Decoder(_Call).decode


async def _plain_call(request: Request) -> _Call | None:
    """Most requests POST a sound query or mutation, and want one JSON reply. Strawberry takes the rest."""
    headers = request.headers
    if request.method != "POST" or not headers.get("content-type", "").startswith("application/json"):
        return None
    if "text/event-stream" in headers.get("accept", "").lower():
        return None
    try:
        call = _read_call(await request.body())
    except (ValueError, RecursionError):
        return None
    return call if plans.find(schema._schema, call.query, call.operation_name) else None


def _visitor(request: Request | WebSocket) -> Visitor:
    state = request.scope["state"]
    return Visitor(state["hub"], state["watcher"], keys.from_header(request.headers.get("authorization")))


class _Socket(BaseGraphQLTransportWSHandler[Visitor, None]):
    """Closes when its key is revoked, whether or not anything is subscribed."""

    async def handle(self) -> None:
        caller: asyncio.Future[Caller] = asyncio.get_running_loop().create_future()
        self.context.on_connected = caller.set_result
        closer = asyncio.create_task(self._close_when_revoked(caller))
        try:
            await super().handle()
        except TRANSIENT:
            await self.websocket.close(_TRY_AGAIN_LATER, "The hub cannot reach its database")
        finally:
            closer.cancel()

    async def _close_when_revoked(self, caller: asyncio.Future[Caller]) -> None:
        with self.context.watcher.watch(await caller, None) as watch:
            await watch.past(0)
        await self.websocket.close(_FORBIDDEN, "The key has been revoked")


class Endpoint(GraphQL[Visitor, None]):
    graphql_transport_ws_handler_class = _Socket

    def __init__(self) -> None:
        super().__init__(
            schema,
            subscription_protocols=(GRAPHQL_TRANSPORT_WS_PROTOCOL, GRAPHQL_SSE_PROTOCOL),
            # No cookie ever authenticates, so a page elsewhere gains nothing by connecting.
            allowed_origins=("*",),
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await super().__call__(scope, receive, send)
        request = Request(scope, receive)
        try:
            call = await _plain_call(request)
            response = await (self._answer(request, call) if call else self.run(request))
        except HTTPException as error:
            response = error_response(BadInput(error.reason), status=error.status_code)
        await response(scope, receive, send)
        return None

    async def _answer(self, request: Request, call: _Call) -> Response:
        """What `run` would do with a plain call, at a fraction of the cost."""
        result = await self.schema.execute(
            call.query,
            variable_values=call.variables,
            operation_name=call.operation_name,
            context_value=_visitor(request),
            allowed_operation_types=_OVER_HTTP,
        )
        return Response(msgspec.json.encode(await self.process_result(request, result)), media_type="application/json")

    async def get_context(self, request: Request | WebSocket, response: Response | WebSocket) -> Visitor:
        return _visitor(request)

    async def on_ws_connect(self, context: Visitor) -> UnsetType | dict[str, object] | None:
        given = {name.lower(): value for name, value in (context.connection_params or {}).items()}
        context.key = keys.from_header(given.get("authorization")) or context.key
        try:
            caller = await keys.authenticate(context.hub, context.key)
        except Unauthenticated:
            raise ConnectionRejectionError from None
        if context.on_connected:
            context.on_connected(caller)
        return UNSET  # type: ignore[no-any-return]

    async def render_graphql_ide(self, request: Request) -> Response:
        return explorer.page(request)

    def encode_json(self, data: Any) -> str:
        return msgspec.json.encode(data).decode()
