"""X12 in and out."""

import tempfile
from contextlib import ExitStack
from functools import partial

from starlette.background import BackgroundTask
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from switchgear.api.routes.files import spool
from switchgear.edi import intake, outbox
from switchgear.edi.writer import MEDIA_TYPE
from switchgear.errors import LimitExceeded
from switchgear.hub import keys
from switchgear.hub.hub import Caller
from switchgear.market.vocabulary import Role

_BLOCK_BYTES = 2**18
_HEADERS = {"Cache-Control": "no-store"}


async def _caller(request: Request) -> Caller:
    return await keys.authenticate(request.state.hub, keys.from_header(request.headers.get("authorization")))


async def receive(request: Request) -> Response:
    """The body is the file. The reply is its 997 or TA1, and is empty for a file of 997s."""
    hub, caller = request.state.hub, await _caller(request)
    caller.require(*Role)
    limit = hub.settings.max_edi_bytes
    try:
        upload = await spool(request, limit=limit)
    except LimitExceeded:
        raise LimitExceeded(f"An X12 file has at most {limit:,} bytes. Split it.") from None
    with upload, ExitStack() as unless_sent:
        reply = unless_sent.enter_context(tempfile.TemporaryFile())
        await intake.receive(hub, caller, upload, lambda text: reply.write(text.encode()))
        close = BackgroundTask(unless_sent.pop_all().close)
    headers = _HEADERS | {"Content-Length": str(reply.tell())}
    reply.seek(0)
    blocks = iter(partial(reply.read, _BLOCK_BYTES), b"")
    return StreamingResponse(blocks, media_type=MEDIA_TYPE, headers=headers, background=close)


async def fetch(request: Request) -> Response:
    """The next interchange of the caller's feed, or nothing."""
    body = await outbox.fetch(request.state.hub, await _caller(request))
    return Response(body, media_type=MEDIA_TYPE, headers=_HEADERS)


ROUTES = [Route("/edi", receive, methods=["POST"]), Route("/edi", fetch)]
