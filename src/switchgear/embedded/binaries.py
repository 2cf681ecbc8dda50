"""Finds the servers' programs: conda-forge's builds, installed once in the cache, or else the system's."""

import asyncio
import fcntl
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from switchgear.embedded import account
from switchgear.errors import Unavailable
from switchgear.folders import cache_folder

# A data folder belongs to one major version.
POSTGRES_MAJOR = "17"
_PACKAGES = (f"postgresql {POSTGRES_MAJOR}.*", "valkey-server")


@dataclass(frozen=True, slots=True)
class Binaries:
    postgres: Path
    """The folder of initdb, postgres and their kin."""
    valkey: Path


def find(postgres_major: str | None = None) -> Binaries:
    """`postgres_major` is the version that made the data folder, if there is one."""
    cause = ""
    if postgres_major in (None, POSTGRES_MAJOR):
        try:
            prefix = _installed()
            return Binaries(prefix / "bin", prefix / "bin" / "valkey-server")
        except Unavailable as error:
            cause = f"{error} "
    postgres, valkey = _system_postgres(postgres_major), shutil.which("valkey-server") or shutil.which("redis-server")
    if postgres is None or valkey is None:
        raise Unavailable(f"{cause}Install PostgreSQL {postgres_major or POSTGRES_MAJOR} and Valkey on this machine.")
    return Binaries(postgres, Path(valkey))


def postgres_tools(major: str) -> Path:
    """The folder of pg_dump and pg_restore for a server of that version."""
    if (system := Path(f"/usr/lib/postgresql/{major}/bin/pg_dump")).exists():
        return system.parent
    on_path = shutil.which("pg_dump")
    version = subprocess.run([on_path, "--version"], capture_output=True, text=True).stdout if on_path else ""
    if on_path and f"(PostgreSQL) {major}." in version:
        return Path(on_path).parent
    if major == POSTGRES_MAJOR:
        return _installed() / "bin"
    raise Unavailable(f"The server is PostgreSQL {major}. Install pg_dump and pg_restore of that version.")


def _installed() -> Path:
    """In place and under a lock, with a marker once it is whole: a prefix that has been moved breaks initdb."""
    cache = cache_folder()
    prefix = cache / f"servers-{POSTGRES_MAJOR}"
    account.make_reachable(prefix, is_ours=True, cure="Set SWITCHGEAR_CACHE_DIR to a folder that it can.")
    marker = prefix / ".installed"
    with account.open_umask(), (cache / "install.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not marker.exists():
            try:
                with ThreadPoolExecutor(1) as own_loop:
                    own_loop.submit(asyncio.run, _install(prefix, cache)).result()
            except Exception as error:
                raise Unavailable(f"The servers could not be fetched from conda-forge: {error}") from error
            marker.touch()
    return prefix


async def _install(prefix: Path, cache: Path) -> None:
    import rattler

    gateway = rattler.Gateway(cache_dir=cache / "repodata")
    records = await rattler.solve(["conda-forge"], _PACKAGES, gateway, virtual_packages=rattler.VirtualPackage.detect())
    await rattler.install(records, prefix, cache_dir=cache / "packages", show_progress=False)


def _system_postgres(major: str | None) -> Path | None:
    debian = sorted(Path("/usr/lib/postgresql").glob(f"{major or '*'}/bin/initdb"))
    found = debian[-1] if debian else shutil.which("initdb")
    return Path(found).resolve().parent if found else None
