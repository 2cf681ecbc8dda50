"""Uploads."""

import tempfile
from collections.abc import AsyncIterator
from typing import BinaryIO

import msgspec
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from switchgear.api import errors
from switchgear.errors import LimitExceeded
from switchgear.files import extract_import
from switchgear.hub import keys
from switchgear.market.vocabulary import Role


async def import_points(request: Request) -> Response:
    """The body is the file. The reply is a JSON object a line: progress, and last of all the totals."""
    hub = request.state.hub
    caller = await keys.authenticate(hub, keys.from_header(request.headers.get("authorization")))
    caller.require(Role.OPERATOR, Role.DISTRIBUTION_COMPANY)
    upload = await _spool(request, limit=hub.settings.max_upload_bytes)
    return StreamingResponse(_lines(extract_import.run(hub, caller, upload), upload), media_type="application/x-ndjson")


async def _spool(request: Request, *, limit: int) -> BinaryIO:
    """To disk, since a zip file is read from its end."""
    upload = tempfile.TemporaryFile()  # noqa: SIM115
    async for chunk in request.stream():
        upload.write(chunk)
        if upload.tell() > limit:
            upload.close()
            raise LimitExceeded(f"An upload has at most {limit:,} bytes. Zip the file, or split it.")
    upload.seek(0)
    return upload


async def _lines(events: AsyncIterator[object], upload: BinaryIO) -> AsyncIterator[bytes]:
    with upload:
        try:
            async for event in events:
                yield msgspec.json.encode(event) + b"\n"
        except Exception as error:
            yield msgspec.json.encode(errors.as_document(errors.for_client(error))) + b"\n"


ROUTES = [Route("/files/points", import_points, methods=["POST"])]
