"""GraphiQL's files, where a local copy has been installed, and the script that starts it."""

from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from switchgear.api import explorer
from switchgear.errors import NotFound


async def file(request: Request) -> Response:
    path = explorer.local_file(request.path_params["name"])
    if path is None:
        raise NotFound("The explorer has no such file.")
    return FileResponse(path)


ROUTES = [Route("/explorer/{name}", file)]
