"""Zip files, which workbooks are too. What would unpack to too much is refused before any of it is unpacked."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, cast

from switchgear.errors import BadInput, LimitExceeded

MAX_UNZIPPED_BYTES = 16 * 2**30
MAX_EXPANSION = 200
_ALWAYS_ALLOWED_BYTES = 2**24
_MAX_DIRECTORY_BYTES = 2**22
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError, UnicodeDecodeError)


class _Guarded:
    """zipfile reads a directory whole, and seeks to wherever that points."""

    def __init__(self, upload: IO[bytes], size: int) -> None:
        self._upload, self._size = upload, size

    def __getattr__(self, name: str) -> Any:
        return getattr(self._upload, name)

    def read(self, size: int = -1) -> bytes:
        if size > _MAX_DIRECTORY_BYTES:
            raise LimitExceeded("The zip file lists too many files. Send one that holds a single CSV file.")
        return self._upload.read(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_SET and not 0 <= offset <= self._size:
            raise zipfile.BadZipFile
        return self._upload.seek(offset, whence)


@contextmanager
def damage_explained() -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise BadInput("The file is damaged or incomplete. Save or download it again.") from None


def open_archive(upload: IO[bytes]) -> zipfile.ZipFile:
    size = upload.seek(0, io.SEEK_END)
    with damage_explained():
        archive = zipfile.ZipFile(cast(IO[bytes], _Guarded(upload, size)))
    members = archive.infolist()
    if any(each.flag_bits & 1 for each in members):
        raise BadInput("The zip file has a password. Unzip it, and send what is in it.")
    # The other methods unpack with no bound on memory.
    if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in members):
        raise BadInput("The zip file is packed by an unusual method. Zip it again with Deflate, the usual one.")
    if sum(each.file_size for each in members) > min(
        max(size * MAX_EXPANSION, _ALWAYS_ALLOWED_BYTES), MAX_UNZIPPED_BYTES
    ):
        raise LimitExceeded(
            f"A file may unzip to at most {MAX_EXPANSION} times its size, and {MAX_UNZIPPED_BYTES:,} bytes. "
            "Split it, or send it as plain CSV."
        )
    return archive


def only_file(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [each for each in archive.infolist() if not _is_clutter(each.filename)]
    if len(members) != 1:
        raise BadInput(f"The zip file holds {len(members)} files. Send one that holds a single CSV file.")
    return members[0]


def _is_clutter(name: str) -> bool:
    return name.startswith("__MACOSX/") or name.endswith("/") or name.rpartition("/")[2].startswith(".")
