"""A child process that does not outlive its parent."""

import ctypes
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from switchgear.errors import Unavailable

_PR_SET_PDEATHSIG = 1
_START_SECONDS = 120
_STOP_SECONDS = 30


class Process:
    """Its output goes to NAME.log in the folder."""

    def __init__(
        self,
        name: str,
        folder: Path,
        command: Sequence[str | Path],
        *,
        is_ready: Callable[[], bool] = lambda: True,
        stop_signal: int = signal.SIGTERM,
        environment: Mapping[str, str] | None = None,
        run_as: Mapping[str, Any] | None = None,
    ) -> None:
        self.name = name
        self.log = folder / f"{name}.log"
        self._record = folder / f"{name}.pid"
        self._command = command
        self._is_ready = is_ready
        self._stop_signal = stop_signal
        self._options: dict[str, Any] = {"cwd": folder, "env": environment, **(run_as or {})}
        self.child: subprocess.Popen[bytes] | None = None

    @property
    def is_running(self) -> bool:
        return self.child is not None and self.child.poll() is None

    def start(self) -> None:
        """From the main thread: Linux ties a child to the thread that started it."""
        self.stop_leftover()
        self.log.touch(mode=0o600)
        with self.log.open("ab") as log:
            self.child = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                # Out of reach of the terminal's Ctrl-C, so that the parent can stop its children in order.
                start_new_session=True,
                preexec_fn=self._end_with_parent(),
                **self._options,
            )
        with suppress(psutil.Error):
            self._record.write_text(f"{self.child.pid} {psutil.Process(self.child.pid).create_time()}")

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not self._is_ready():
            if not self.is_running or time.monotonic() > deadline:
                raise self.failure("did not start")
            time.sleep(0.03)

    def failure(self, what: str) -> Unavailable:
        last_lines = "\n".join(self.log.read_text(errors="replace").splitlines()[-8:])
        return Unavailable(f"{self.name} {what}. {self.log} ends:\n{last_lines}")

    def stop(self) -> None:
        if self.child and self.is_running:
            self.child.send_signal(self._stop_signal)
            try:
                self.child.wait(_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                self.child.kill()
                self.child.wait()
        self._record.unlink(missing_ok=True)

    def stop_leftover(self) -> None:
        """One that a killed parent left behind. Its start time tells it from a stranger with the same id."""
        with suppress(OSError, ValueError, psutil.Error):
            pid, started = self._record.read_text().split()
            leftover = psutil.Process(int(pid))
            if leftover.create_time() == float(started):
                leftover.send_signal(self._stop_signal)
                deadline = time.monotonic() + _STOP_SECONDS
                while leftover.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                    time.sleep(0.05)

    def _end_with_parent(self) -> Callable[[], object] | None:
        if sys.platform != "linux":
            return None
        prctl = ctypes.CDLL(None).prctl
        return lambda: prctl(_PR_SET_PDEATHSIG, self._stop_signal)


def free_port(wanted: int = 0) -> int:
    """Raises OSError if the one wanted is taken."""
    with socket.create_server(("127.0.0.1", wanted)) as probe:
        return int(probe.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
