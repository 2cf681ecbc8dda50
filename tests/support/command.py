"""Runs the `switchgear` command as a user would."""

import asyncio
import os
import subprocess
import sys


async def switchgear(*arguments, **environment):
    clean = {name: value for name, value in os.environ.items() if not name.startswith("SWITCHGEAR_")}
    command = [sys.executable, "-m", "switchgear", *map(str, arguments)]
    return await asyncio.to_thread(subprocess.run, command, env=clean | environment, capture_output=True, text=True)
