"""Opens a delimited text file, zipped or not, in whichever encoding and with whichever separator it was saved."""

import codecs
import csv
import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO

from switchgear.errors import BadInput, LimitExceeded

MAX_UNZIPPED_BYTES = 16 * 2**30
_SAMPLE_BYTES = 2**16
_SEPARATORS = ",;\t|"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are nearly always Windows-1252, and the first may come a million lines in."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("as-windows-1252", _as_windows_1252)


class Table:
    def __init__(self, upload: IO[bytes]) -> None:
        self._upload = upload
        self._size = max(upload.seek(0, io.SEEK_END), 1)

    @property
    def fraction_read(self) -> float:
        return min(self._upload.tell() / self._size, 1.0)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row that is not empty, with the line that it ends on. Cells are stripped."""
        try:
            yield from _rows(self._content())
        except (zipfile.BadZipFile, zlib.error, EOFError):
            raise BadInput("The zip file is damaged or incomplete. Download it again.") from None

    def _content(self) -> IO[bytes]:
        self._upload.seek(0)
        is_zip = self._upload.read(2) == b"PK"
        self._upload.seek(0)
        if not is_zip:
            return self._upload
        archive = zipfile.ZipFile(self._upload)
        members = [each for each in archive.infolist() if not each.is_dir() and not _is_clutter(each.filename)]
        if len(members) != 1:
            raise BadInput(f"The zip file holds {len(members)} files. Send one that holds a single CSV file.")
        if members[0].flag_bits & 1:
            raise BadInput("The zip file has a password. Unzip it, and send the CSV file.")
        if members[0].file_size > MAX_UNZIPPED_BYTES:
            raise LimitExceeded(f"A zipped file may unzip to at most {MAX_UNZIPPED_BYTES:,} bytes. Split it.")
        return archive.open(members[0])


def _is_clutter(name: str) -> bool:
    return name.startswith("__MACOSX/") or name.rpartition("/")[2].startswith(".")


def _rows(content: IO[bytes]) -> Iterator[tuple[int, list[str]]]:
    sample = content.read(_SAMPLE_BYTES)
    content.seek(0)
    encoding = _encoding(sample)
    separator = max(_SEPARATORS, key=sample.decode(encoding, errors="ignore").count)
    errors = "as-windows-1252" if encoding == "utf-8-sig" else "replace"
    text = io.TextIOWrapper(content, encoding=encoding, errors=errors, newline="")
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise BadInput(f"Line {reader.line_num} cannot be read as CSV ({error}). Look for a quote left open.") from None
    finally:
        if not content.closed:
            text.detach()


def _encoding(sample: bytes) -> str:
    if sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if sample.count(0) > len(sample) // 3:
        return "utf-16-le" if sample[0] else "utf-16-be"
    return "utf-8-sig"
