"""PostgreSQL will not run as root. Root's servers run as an unprivileged user, who must reach their files."""

import os
import pwd
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from switchgear.errors import BadInput
from switchgear.folders import is_root


def run_as() -> dict[str, Any]:
    """Options for `subprocess`."""
    if not is_root():
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def hand_over(path: Path) -> None:
    if account := run_as():
        os.chown(path, account["user"], account["group"])


@contextmanager
def open_umask() -> Iterator[None]:
    before = os.umask(0o022)
    try:
        yield
    finally:
        os.umask(before)


def make_reachable(folder: Path, *, is_ours: bool, cure: str) -> None:
    """Creates the folder. Only one that is ours is ever opened up, and then only to be passed through."""
    if is_root():
        for above in (*folder.parents, *(() if is_ours else (folder,))):
            if above.exists() and not above.stat().st_mode & stat.S_IXOTH:
                raise BadInput(
                    f"As root, the servers run as the user nobody, who cannot enter {above} to reach {folder}. {cure}"
                )
    with open_umask():
        folder.mkdir(parents=True, exist_ok=True)
    if is_root() and is_ours:
        folder.chmod(folder.stat().st_mode | stat.S_IXOTH | stat.S_IXGRP)
