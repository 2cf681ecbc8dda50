"""What the hub is measured against. PostGraphile and its Node.js are fetched into the cache folder on first use."""

import os
import re
import shutil
import subprocess
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import rattler

from benchmarks.register import STRIDE
from benchmarks.rig import Figures, Rig, microseconds_each, note
from switchgear.embedded.process import Process, free_port, is_listening
from switchgear.folders import cache_folder

POSTGRAPHILE, NODE = "5.1.5", "24"
PGBENCH_CLIENTS = 8
_HERE = Path(__file__).parent
_BODIES = {
    "baseline": "SELECT body::text FROM baselines WHERE market_id = $1 LIMIT 1",
    "request": "SELECT body::text FROM requests WHERE market_id = $1 LIMIT 1",
    "transaction": "SELECT body::text FROM transactions WHERE market_id = $1 LIMIT 1",
    "decision": "SELECT decision::text FROM submissions WHERE market_id = $1 AND state = 'decided' LIMIT 1",
}
_WAITING = """
INSERT INTO submissions (market_id, number, sender, reference, fingerprint, command, point_id, received_at, revision)
OVERRIDING SYSTEM VALUE
SELECT 0, -row_number() OVER (), sender, 'peer ' || reference, fingerprint, command, point_id, received_at, revision
FROM submissions WHERE market_id = $1 LIMIT $2
"""


@asynccontextmanager
async def postgraphile(rig: Rig) -> AsyncIterator[int]:
    """Gives its port."""
    folder, port = cache_folder() / f"postgraphile-{POSTGRAPHILE}", free_port()
    if not (folder / ".installed").exists():
        note(f"Fetching Node.js {NODE} from conda-forge, and PostGraphile {POSTGRAPHILE} from npm")
        await _install(folder)
    await rig.hub.db.execute((_HERE / "postgraphile.sql").read_text(encoding="utf-8"))
    settings = {"NODE_ENV": "production", "GRAPHILE_ENV": "production", "PORT": str(port)}
    process = Process(
        "postgraphile",
        rig.servers.folder,
        [folder / "node" / "bin" / "node", shutil.copy(_HERE / "postgraphile.mjs", folder)],
        is_ready=lambda: is_listening(port),
        environment=settings | {"DATABASE_URL": rig.servers.database_url},
    )
    rig.start(process)
    yield port
    process.stop()


async def _install(folder: Path) -> None:
    cache = cache_folder()
    gateway = rattler.Gateway(cache_dir=cache / "repodata")
    here = rattler.VirtualPackage.detect()
    records = await rattler.solve(["conda-forge"], [f"nodejs {NODE}.*"], gateway, virtual_packages=here)
    await rattler.install(records, folder / "node", cache_dir=cache / "packages", show_progress=False)
    environment = os.environ | {"PATH": f"{folder / 'node' / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    command = ["npm", "install", "--silent", "--ignore-scripts", "--prefix", folder, f"postgraphile@{POSTGRAPHILE}"]
    _run(command, env=environment)
    (folder / ".installed").touch()


async def pgbench(rig: Rig, count: int) -> Figures:
    """Runs decide.sql that many times. The hub must have decided as many switches already."""
    db, market, each = rig.hub.db, rig.register.market_id, count // PGBENCH_CLIENTS
    await db.execute(_WAITING, market, count)
    # Or its plans would depend on when autovacuum last came by, and some are several times as slow.
    await db.execute("ANALYZE submissions")
    bodies = {name: _literal(await db.fetchval(sql, market)) for name, sql in _BODIES.items()}
    sizes = {"each": each, "first": rig.register.points // 2, "stride": STRIDE, "points": rig.register.points}
    script = (_HERE / "decide.sql").read_text(encoding="utf-8").format(market=market, **sizes, **bodies)
    await rig.checkpoint()
    options = ["-n", "-M", "prepared", "-c", str(PGBENCH_CLIENTS), "-t", str(each), "-D", "n=0", "-f", "-"]
    with rig.cpu() as cpu:
        report = _run([rig.servers.binaries.postgres / "pgbench", *options, rig.servers.database_url], input=script)
    return {"rate": round(float(re.findall(r"tps = ([0-9.]+)", report)[0])), "cpu_us": microseconds_each(cpu, count)}


def _literal(text: str) -> str:
    """pgbench would take what follows a colon for a variable."""
    return "E'" + text.replace("\\", "\\\\").replace("'", "''").replace(":", r"\072") + "'"


def _run(command: list[str | Path], **options: object) -> str:
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed:\n{done.stderr}")
    return done.stdout
