"""Errors on every HTTP route have the shape of GraphQL's."""

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from switchgear.api import errors
from switchgear.errors import HubError

_STATUS = {
    "BAD_INPUT": 400,
    "UNAUTHENTICATED": 401,
    "FORBIDDEN": 403,
    "NOT_FOUND": 404,
    "REFERENCE_REUSED": 409,
    "LIMIT_EXCEEDED": 413,
    "INTERNAL": 500,
    "UNAVAILABLE": 503,
}


def error_response(error: HubError, *, status: int | None = None) -> Response:
    headers = {"Retry-After": str(error.retry_after_seconds)} if error.retry_after_seconds else {}
    status = status or (429 if headers and error.code == "LIMIT_EXCEEDED" else _STATUS[error.code])
    return JSONResponse(errors.as_document(error), status, headers)


async def on_exception(request: Request, error: Exception) -> Response:
    return error_response(errors.for_client(error))
