"""GraphiQL. Its files come from a CDN, pinned by version and hash, unless a local copy is in the cache."""

import base64
import hashlib
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from switchgear.errors import Unavailable
from switchgear.folders import cache_folder

_CDN = "https://cdn.jsdelivr.net/npm"
_OWN = Path(__file__).parent
_POLICY = (
    "default-src 'self'",
    f"script-src 'self' {_CDN}/",
    f"style-src 'self' 'unsafe-inline' {_CDN}/",
    "font-src data:",
    "img-src data:",
    "frame-ancestors 'none'",
)


class Asset(NamedTuple):
    package: str
    version: str
    path: str
    sha384: str

    @property
    def name(self) -> str:
        return f"{self.package}-{self.version}{Path(self.path).suffix}"

    @property
    def cached(self) -> Path:
        return cache_folder() / "explorer" / self.name

    def tag(self) -> str:
        url = f"explorer/{self.name}" if self.cached.exists() else f"{_CDN}/{self.package}@{self.version}/{self.path}"
        checked = f'integrity="sha384-{self.sha384}" crossorigin="anonymous"'
        if self.path.endswith(".css"):
            return f'<link rel="stylesheet" href="{url}" {checked}>'
        return f'<script defer src="{url}" {checked}></script>'


# The newest set that still has bundles which need no build step.
ASSETS = (
    Asset(
        "react",
        "18.3.1",
        "umd/react.production.min.js",
        "DGyLxAyjq0f9SPpVevD6IgztCFlnMF6oW/XQGmfe+IsZ8TqEiDrcHkMLKI6fiB/Z",
    ),
    Asset(
        "react-dom",
        "18.3.1",
        "umd/react-dom.production.min.js",
        "gTGxhz21lVGYNMcdJOyq01Edg0jhn/c22nsx0kyqP0TxaV5WVdsSH1fSDUf5YJj1",
    ),
    Asset(
        "graphql-ws",
        "6.4.3",
        "umd/graphql-ws.min.js",
        "J9+RiBNTZnsfSyI26ldex8XUST2gYrMyZYYym2CBSTaJJEZWfTJJO73bUGJPsw+1",
    ),
    Asset("graphiql", "4.1.2", "graphiql.min.js", "9XdHu7ajgGJziD4J1zNBKQ842Q/+zZfDv+ib1eMhZWBH6hPAs806x+Jbcf0yNO6B"),
    Asset("graphiql", "4.1.2", "graphiql.min.css", "1el1QShFBnnXTx9x/Cprg82hZWKt0ry29OAYIXt05swbi0KcZDFoj0CWguMpopJr"),
)


def page(request: Request) -> Response:
    assets = "\n".join(asset.tag() for asset in ASSETS)
    html = (_OWN / "page.html").read_text(encoding="utf-8").replace("<!-- assets -->", assets)
    return HTMLResponse(html, headers={"Content-Security-Policy": "; ".join(_POLICY)})


def local_file(name: str) -> Path | None:
    files = {asset.name: asset.cached for asset in ASSETS} | {
        own: _OWN / own for own in ("start.js", "examples.graphql")
    }
    return files[name] if name in files and files[name].exists() else None


def is_installed() -> bool:
    return all(asset.cached.exists() for asset in ASSETS)


def install() -> Path:
    """Fetches the pinned packages with npm, runs none of their scripts, and keeps the files that match their hashes."""
    npm = shutil.which("npm")
    if npm is None:
        raise Unavailable("npm is not on the PATH. Install Node.js, or let the browser load GraphiQL from its CDN.")
    with tempfile.TemporaryDirectory() as folder:
        packages = sorted({f"{asset.package}@{asset.version}" for asset in ASSETS})
        command = [npm, "pack", "--silent", "--ignore-scripts", "--fetch-retries=0", *packages]
        try:
            subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=90)
        except subprocess.SubprocessError as error:
            raise Unavailable(f"npm could not fetch GraphiQL: {error}") from None
        for asset in ASSETS:
            _keep(asset, Path(folder, f"{asset.package}-{asset.version}.tgz"))
    return ASSETS[0].cached.parent


def _keep(asset: Asset, archive: Path) -> None:
    with tarfile.open(archive) as package:
        member = package.extractfile(f"package/{asset.path}")
        content = member.read() if member else b""
    if base64.b64encode(hashlib.sha384(content).digest()).decode() != asset.sha384:
        raise Unavailable(f"{asset.package} {asset.version} does not match its pinned hash, so it was not installed.")
    asset.cached.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=asset.cached.parent, delete=False) as partial:
        partial.write(content)
    Path(partial.name).chmod(0o644)
    Path(partial.name).replace(asset.cached)
