"""Runs a JavaScript file with the packages of tests/node/package.json, which are installed once, in the cache."""

import asyncio
import hashlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from switchgear.folders import cache_folder

SCRIPTS = Path(__file__).parents[1] / "node"


def _packages():
    if shutil.which("npm") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install Node.js and npm.")
    manifest = (SCRIPTS / "package.json").read_bytes()
    folder = cache_folder() / f"node-{hashlib.sha256(manifest).hexdigest()[:12]}"
    if not (folder / ".installed").exists():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "package.json").write_bytes(manifest)
        subprocess.run(["npm", "install", "--silent", "--ignore-scripts", "--no-audit"], cwd=folder, check=True)
        (folder / ".installed").touch()
    return folder


async def node(script, *arguments, **environment):
    """Returns what it printed."""
    with tempfile.TemporaryDirectory(dir=_packages()) as beside_them:
        command = ["node", shutil.copy(script, beside_them), *map(str, arguments)]
        done = await asyncio.to_thread(
            subprocess.run, command, env=os.environ | environment, capture_output=True, text=True, timeout=120
        )
    assert done.returncode == 0, done.stderr
    return done.stdout
