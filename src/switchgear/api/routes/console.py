"""The web console's page and files. They are the same for everyone: all data comes from the public API."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from switchgear import console
from switchgear.errors import NotFound

_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    # The browser itself refuses to turn any string into markup.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


async def file(request: Request) -> Response:
    asset = console.assets().get(request.path_params.get("name", "index.html"))
    if asset is None:
        raise NotFound("The console has no such file.")
    headers = _HEADERS | {"ETag": asset.etag}
    if request.headers.get("if-none-match") == asset.etag:
        return Response(status_code=304, headers=headers)
    return Response(asset.content, headers=headers, media_type=asset.media_type)


ROUTES = [Route("/", file), Route("/console/{name:path}", file)]
