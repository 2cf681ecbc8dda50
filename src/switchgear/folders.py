"""Where Switchgear keeps files. Root's home is closed to the user that its servers run as, so root gets /var."""

import os
from pathlib import Path


def is_root() -> bool:
    return os.geteuid() == 0


def cache_folder() -> Path:
    if chosen := os.environ.get("SWITCHGEAR_CACHE_DIR"):
        return Path(chosen).absolute()
    return _under("/var/cache", "XDG_CACHE_HOME", ".cache")


def data_folder() -> Path:
    return _under("/var/lib", "XDG_DATA_HOME", ".local/share")


def _under(for_root: str, variable: str, in_home: str) -> Path:
    return Path(for_root if is_root() else os.environ.get(variable) or Path.home() / in_home) / "switchgear"
