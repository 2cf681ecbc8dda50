"""Reads a small file that a person has written, in whichever encoding their editor saved it."""

from pathlib import Path

from switchgear.errors import LimitExceeded
from switchgear.files.tables import encoding_of

_MAX_BYTES = 2**20


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        content = file.read(_MAX_BYTES + 1)
    if len(content) > _MAX_BYTES:
        raise LimitExceeded(f"{path} is over {_MAX_BYTES:,} bytes. Check that it is the file you meant.")
    encoding = encoding_of(content)
    return content.decode(encoding, "as-windows-1252" if encoding == "utf-8-sig" else "replace")
