"""The GraphQL over HTTP specification's media types and status codes, and the limit on a body's size."""

from typing import Any

import msgspec
from starlette.requests import Request
from starlette.responses import Response

from switchgear.errors import LimitExceeded

_GRAPHQL_RESPONSE = "application/graphql-response+json"
# No cookie ever authenticates, so a page on another site can do nothing without a key of its own.
OPEN_TO_BROWSERS = (b"access-control-allow-origin", b"*")


def preflight() -> Response:
    allowed = {
        "Access-Control-Allow-Methods": "GET, POST",
        "Access-Control-Allow-Headers": "Authorization, Content-Type",
    }
    return Response(status_code=204, headers={**allowed, "Access-Control-Max-Age": "86400"})


async def read_body(request: Request, limit: int) -> None:
    """Leaves it where `request.body()` finds it. One that is too large is refused before it is all read."""
    declared = request.headers.get("content-length", "0")
    body = bytearray()
    if declared.isdecimal() and int(declared) <= limit:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                break
        else:
            request._body = bytes(body)
            return
    raise LimitExceeded(f"A request's body has at most {limit:,} bytes. Split it, or upload a file.")


def reply(request: Request, document: dict[str, Any]) -> Response:
    media_type = _GRAPHQL_RESPONSE if _GRAPHQL_RESPONSE in request.headers.get("accept", "") else "application/json"
    status, headers = 200, {}
    if errors := document.get("errors"):
        first = errors[0].get("extensions", {})
        has_run = any(error.get("path") for error in errors)
        if not has_run:
            document.pop("data", None)
        if (
            first.get("code") == "LIMIT_EXCEEDED"
            and "retryAfterSeconds" in first
            and not any((document.get("data") or {}).values())
        ):
            status, headers = 429, {"Retry-After": str(first["retryAfterSeconds"])}
        elif not has_run and media_type == _GRAPHQL_RESPONSE:
            status = 400
    return Response(msgspec.json.encode(document), status, headers, f"{media_type}; charset=utf-8")
