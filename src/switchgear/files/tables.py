"""Opens an upload as rows of text, whichever way it was saved. What it holds tells its kind; its name is not used."""

import codecs
import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import IO, Protocol

from switchgear.errors import BadInput, LimitExceeded
from switchgear.files import archives, workbooks
from switchgear.files.workbook_parts import MAX_ROW_CHARACTERS

_SAMPLE_BYTES = 2**16
_SEPARATORS = ",;\t|"
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV, with none.",
    b"\x1f\x8b": "This is a gzip file. Send it zipped, or as plain CSV.",
    b"%PDF": "This is a PDF. Send the rows as CSV or .xlsx.",
    b"PK\x03\x04": "The zip file holds a workbook or another zip file. Unzip it, and send that.",
}


class Table(Protocol):
    """A text file, or one sheet of a workbook."""

    name: str
    separator: str | None
    """None in a workbook."""

    @property
    def fraction_read(self) -> float: ...

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """From the top, each row that is not empty, with the line that it starts on. Cells are stripped."""


def open_tables(upload: IO[bytes]) -> Sequence[Table]:
    size = upload.seek(0, io.SEEK_END)

    def from_start() -> IO[bytes]:
        upload.seek(0)
        return upload

    if from_start().read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
        return [_Delimited(from_start, size)]
    archive = archives.open_archive(upload)
    if workbooks.is_workbook(archive):
        return workbooks.visible_sheets(archive)
    if {"content.xml", "xl/workbook.bin", "Index/Document.iwa"}.intersection(archive.namelist()):
        raise BadInput("This is an .ods, .xlsb or Numbers file. Save it as .xlsx or CSV.")
    member = archives.only_file(archive)
    return [_Delimited(lambda: archive.open(member), member.file_size)]


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are nearly always Windows-1252, and the first may come a million lines in."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("as-windows-1252", _as_windows_1252)


class _Delimited:
    name = ""

    def __init__(self, from_start: Callable[[], IO[bytes]], size: int) -> None:
        self._from_start, self._size = from_start, max(size, 1)
        with archives.damage_explained():
            self._content = from_start()
            sample = self._content.read(_SAMPLE_BYTES)
        for magic, message in _OTHER_KINDS.items():
            if sample.startswith(magic):
                raise BadInput(message)
        self._encoding = encoding_of(sample)
        self.separator: str | None = _separator(sample.decode(self._encoding, errors="ignore"))
        self._at_end = False
        self._row_characters = 0

    @property
    def fraction_read(self) -> float:
        return min(self._content.tell() / self._size, 1.0)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        reader = csv.reader(self._lines(), delimiter=self.separator or ",", skipinitialspace=True)
        line = 1
        try:
            with archives.damage_explained():
                for row in reader:
                    # Only a quote that never closes makes the reader ask for a line past the last.
                    if self._at_end:
                        raise open_quote(line)
                    cells = [cell.strip() for cell in row]
                    if any(cells):
                        yield line, cells
                    line, self._row_characters = reader.line_num + 1, 0
        except csv.Error:
            raise open_quote(line) from None

    def _lines(self) -> Iterator[str]:
        self._content, self._at_end, self._row_characters = self._from_start(), False, 0
        errors = "as-windows-1252" if self._encoding == "utf-8-sig" else "replace"
        text = _Borrowed(self._content, encoding=self._encoding, errors=errors, newline="")
        while line := text.readline(MAX_ROW_CHARACTERS + 1):
            if len(line) > MAX_ROW_CHARACTERS:
                raise LimitExceeded(f"A row has at most {MAX_ROW_CHARACTERS:,} characters. Is this a CSV file?")
            self._row_characters += len(line)
            if self._row_characters > MAX_ROW_CHARACTERS:
                raise csv.Error
            yield line
        self._at_end = True


class _Borrowed(io.TextIOWrapper):
    def close(self) -> None:
        """Leaves the upload open, for the next pass."""


def open_quote(line: int) -> BadInput:
    return BadInput(f"A quote that opens on line {line} is not closed, so later rows would be lost. Close it.")


def encoding_of(sample: bytes) -> str:
    if sample.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if sample.count(0) > len(sample) // 3:
        return "utf-16-le" if sample[0] else "utf-16-be"
    return "utf-8-sig"


def _separator(sample: str) -> str:
    """The one that cuts the most rows into the same number of cells, and then into the most cells."""

    def evenness(separator: str) -> tuple[int, int]:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 200):
                widths[len(row)] += 1
        return max(((count * min(width - 1, 8), width) for width, count in widths.items() if width), default=(0, 0))

    return max(_SEPARATORS, key=evenness)
