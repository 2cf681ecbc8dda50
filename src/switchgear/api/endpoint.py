"""/graphql over HTTP, server-sent events and WebSocket."""

import asyncio
from collections.abc import Mapping
from contextlib import AsyncExitStack, ExitStack, suppress
from datetime import timedelta
from types import MappingProxyType
from typing import Any

import msgspec
from cross_web import HTTPException
from graphql import GraphQLError
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send
from starlette.websockets import WebSocket
from strawberry.asgi import GraphQL
from strawberry.exceptions import ConnectionRejectionError, MissingQueryError
from strawberry.http import process_result
from strawberry.http.base import BaseRequestProtocol
from strawberry.schema.exceptions import CannotGetOperationTypeError
from strawberry.subscriptions import GRAPHQL_SSE_PROTOCOL, GRAPHQL_TRANSPORT_WS_PROTOCOL
from strawberry.subscriptions.protocols.graphql_transport_ws.handlers import BaseGraphQLTransportWSHandler, Operation
from strawberry.subscriptions.protocols.graphql_transport_ws.types import ConnectionInitMessage
from strawberry.types.unset import UNSET, UnsetType

from switchgear.api import accept, errors, explorer, over_http
from switchgear.api.context import Visitor
from switchgear.api.responses import error_response
from switchgear.api.schema import NeedsAStream, schema
from switchgear.errors import BadInput, Forbidden, HubError, LimitExceeded, Unauthenticated
from switchgear.hub import keys
from switchgear.hub.hub import Caller
from switchgear.hub.rate_limits import Who
from switchgear.store.database import TRANSIENT

_FORBIDDEN = 4403
_TRY_AGAIN_LATER = 1013
_BYTES_OF_A_TASK = 1000
_ACTING_FOR = keys.ACTING_FOR.lower().encode()


class _Call(msgspec.Struct, rename="camel", forbid_unknown_fields=True):
    query: str
    variables: dict[str, Any] | None = None
    operation_name: str | None = None
    extensions: dict[str, Any] | None = None


class _OnlyAHash(Exception):
    """The client sent a persisted query's hash in place of the query."""


_read_call = msgspec.json.Decoder(_Call).decode


def _plain_call(headers: over_http.Headers, body: bytes) -> _Call | None:
    """Most requests POST sound JSON. Strawberry takes the rest."""
    if not headers.get(b"content-type", b"").startswith(b"application/json"):
        return None
    try:
        return _read_call(body)
    except (ValueError, RecursionError):
        return None


def _headers(scope: Scope) -> over_http.Headers:
    """Of a header that is sent twice, the first counts, as on every other route."""
    return dict(reversed(scope["headers"]))


def _accepted(headers: over_http.Headers) -> accept.Accepted:
    return accept.read(headers.get(b"accept", b""))


def _visitor(scope: Scope, headers: over_http.Headers) -> Visitor:
    key = keys.from_header(headers.get(b"authorization", b"").decode("latin-1"))
    acting_for = headers.get(_ACTING_FOR, b"").decode("latin-1")
    return Visitor(scope["state"]["hub"], scope["state"]["watcher"], key, acting_for)


async def _who(visitor: Visitor) -> Who | None:
    with suppress(HubError):
        return (await keys.identify(visitor.hub, visitor.key)).who
    return None


def _as_headers(payload: Mapping[str, Any]) -> dict[str, Any]:
    """Reads `connection_init`'s payload. Some clients put their headers at its top, and some under `headers`."""
    given = {name.lower(): value for name, value in payload.items()}
    nested = given.get("headers")
    return {name.lower(): value for name, value in nested.items()} | given if isinstance(nested, dict) else given


class _Socket(BaseGraphQLTransportWSHandler[Visitor, None]):
    """Counts against its participant's sockets, and closes when its key is revoked even if nothing is subscribed."""

    async def handle(self) -> None:
        with ExitStack() as self._while_open:
            self.context.on_connected = self._admit
            try:
                await super().handle()
            except (LimitExceeded, *TRANSIENT) as error:
                await self.websocket.close(_TRY_AGAIN_LATER, str(errors.for_client(error)))

    async def handle_connection_init(self, message: ConnectionInitMessage) -> None:
        """The protocol allows a null payload, which Strawberry would refuse."""
        await super().handle_connection_init({**message, "payload": message.get("payload") or {}})

    async def run_operation(self, operation: Operation[Visitor, None]) -> None:
        """Counts the call from its arrival: a client may send them faster than they are read and run."""
        size = _BYTES_OF_A_TASK + len(str((operation.id, operation.query, operation.variables)))
        try:
            with self.context.hub.rate_limits.holding(self._who, "bytes of calls on sockets", size):
                await super().run_operation(operation)
        except LimitExceeded as error:
            await operation.send_initial_errors([GraphQLError(str(error), extensions=errors.extensions(error))])

    def _admit(self, caller: Caller) -> None:
        self._who = caller.who
        self._while_open.enter_context(self.context.hub.rate_limits.holding(caller.who, "sockets"))
        self._while_open.callback(asyncio.create_task(self._close_when_revoked(caller)).cancel)

    async def _close_when_revoked(self, caller: Caller) -> None:
        with self.context.watcher.watch(caller, None) as watch:
            await watch.past(0)
        await self.websocket.close(_FORBIDDEN, "The key or the delegation has ended")


class Endpoint(GraphQL[Visitor, None]):
    graphql_transport_ws_handler_class = _Socket
    stream_transport_classes_by_protocol = MappingProxyType({GRAPHQL_SSE_PROTOCOL: over_http.EventStream})

    def __init__(self) -> None:
        super().__init__(
            schema,
            subscription_protocols=(GRAPHQL_TRANSPORT_WS_PROTOCOL, GRAPHQL_SSE_PROTOCOL),
            allowed_origins=("*",),
            connection_init_wait_timeout=timedelta(seconds=10),
            # The participant's allowance counts them, over all of its sockets and event streams.
            max_subscriptions_per_connection=None,
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await super().__call__(scope, receive, send)
        try:
            async with AsyncExitStack() as held:
                response = await self._respond(scope, receive, held)
        except _OnlyAHash:
            response = over_http.no_persisted_queries()
        except HTTPException as error:
            response = error_response(BadInput(error.reason), status=error.status_code)
        except Exception as error:
            response = error_response(errors.for_client(error))
        response.raw_headers.append(over_http.OPEN_TO_BROWSERS)
        await response(scope, receive, send)
        return None

    async def _respond(self, scope: Scope, receive: Receive, held: AsyncExitStack) -> Response:
        headers = _headers(scope)
        if scope["method"] == "OPTIONS":
            return over_http.preflight(headers)
        hub = scope["state"]["hub"]

        async def wait_for_a_turn() -> None:
            await held.enter_async_context(hub.queues.large_bodies.turn(await _who(_visitor(scope, headers))))

        body = await over_http.read_body(receive, headers, hub.settings.max_body_bytes, wait_for_a_turn)
        accepted = _accepted(headers)
        if scope["method"] == "POST" and not accepted.prefers_events and (call := _plain_call(headers, body)):
            # This does what `run` would, at a fraction of the cost.
            visitor = _visitor(scope, headers)
            visitor.request = Request(scope, receive)
            try:
                result = await schema.execute(call.query, call.variables, visitor, operation_name=call.operation_name)
            except (MissingQueryError, CannotGetOperationTypeError, NeedsAStream):
                pass  # Nothing has run, and the longer way deals with these.
            else:
                document = dict(process_result(result)) if result.errors else {"data": result.data}
                return over_http.Reply(document, accepted=accepted)
        return await self.run(Request(scope, over_http.replaying(body, receive)))

    async def execute_operation(self, request: Request, *args: Any, **options: Any) -> Any:
        """Weighs the Accept header, where Strawberry would stream to any client that mentions an event stream."""
        call, accepted = options["request_data"], _accepted(_headers(request.scope))
        if not call.query and "persistedQuery" in (call.extensions or {}):
            raise _OnlyAHash
        if not accepted.prefers_events:
            call.protocol = "http"
            try:
                return await super().execute_operation(request, *args, **options)
            except NeedsAStream:
                if not accepted.allows_events:
                    raise
        call.protocol = "sse"
        return await super().execute_operation(request, *args, **options)

    def should_render_graphql_ide(self, request: BaseRequestProtocol) -> bool:
        return "extensions" not in request.query_params and super().should_render_graphql_ide(request)

    async def get_sub_response(self, request: Request | WebSocket) -> Response:
        """Strawberry hands this back with the result. It carries the request, whose Accept header picks the reply."""
        response = await super().get_sub_response(request)
        response.request = request  # type: ignore[attr-defined]
        return response

    def create_response(self, response_data: Any, sub_response: Response) -> Response:
        headers = _headers(sub_response.request.scope)  # type: ignore[attr-defined]
        return over_http.Reply(response_data, accepted=_accepted(headers))

    async def get_context(self, request: Request | WebSocket, response: Response | WebSocket) -> Visitor:
        return _visitor(request.scope, _headers(request.scope))

    async def on_ws_connect(self, context: Visitor) -> UnsetType | dict[str, object] | None:
        given = _as_headers(context.connection_params or {})
        context.key = keys.from_header(given.get("authorization")) or context.key
        context.acting_for = str(given.get(keys.ACTING_FOR.lower()) or context.acting_for)
        try:
            caller = await keys.authenticate(context.hub, context.key, context.acting_for)
        except (Unauthenticated, Forbidden, BadInput):
            raise ConnectionRejectionError from None
        if context.on_connected:
            context.on_connected(caller)
        return UNSET  # type: ignore[no-any-return]

    async def render_graphql_ide(self, request: Request) -> Response:
        return explorer.page(request)

    def encode_json(self, data: Any) -> str:
        return msgspec.json.encode(data).decode()
