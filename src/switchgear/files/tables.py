"""Opens an upload as rows of text, whichever way it was saved. What it holds tells its kind; its name is not used."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import IO, Protocol

from switchgear import charsets
from switchgear.errors import BadInput, LimitExceeded
from switchgear.files import archives, workbooks
from switchgear.files.cells import MAX_ROW_CHARACTERS

_SAMPLE_BYTES = 2**16
# A thread that reads less at a time drops and retakes the GIL so often that the event loop never gets to claim it.
_BLOCK_CHARACTERS = 2**16
_SEPARATORS = ",;\t|"
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV, with none.",
    b"\x1f\x8b": "This is a gzip file. Send it zipped, or as plain CSV.",
    b"%PDF": "This is a PDF. Send the rows as CSV or .xlsx.",
    b"PK\x03\x04": "The zip file holds a workbook or another zip file. Unzip it, and send that.",
}
_SAVE_AS = "Open it in a spreadsheet, and save it as .xlsx or CSV UTF-8."
_OTHER_TEXTS = {
    r"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet": f"This is an Excel 2003 XML spreadsheet. {_SAVE_AS}",
    r"(<.*)?<(!doctype html|html|table)\b|mime-version:": f"This is a web page, whatever its name ends in. {_SAVE_AS}",
    r"<\?xml": "This is an XML file. Send the rows as CSV or .xlsx.",
    r'(\[\s*)?\{\s*"': "This is JSON. Send the rows as CSV or .xlsx.",
    r"ISA\W0[03]\W": "This is X12. Send it with `switchgear edi send`, or to /edi.",
}
_NAME_THE_ENCODING = f"Save it as CSV UTF-8, or name its encoding: {', '.join(charsets.NAMES)}."


class Table(Protocol):
    """A text file, or one sheet of a workbook."""

    name: str
    separator: str | None
    """None in a workbook."""
    is_encoding_a_guess: bool
    """It is read as Windows-1252, which text from a Mac or from DOS also passes for."""

    @property
    def hidden_lines(self) -> Collection[int]: ...

    @property
    def hidden_columns(self) -> Collection[range]: ...

    @property
    def fraction_read(self) -> float: ...

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """From the top, each row that is not empty, with the line that it starts on. Cells are stripped."""


def open_tables(upload: IO[bytes], encoding: str | None = None) -> Sequence[Table]:
    """`encoding` is the codec that the sender has named for text. A workbook states its own."""
    size = upload.seek(0, io.SEEK_END)

    def from_start() -> IO[bytes]:
        upload.seek(0)
        return upload

    if from_start().read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
        return [_Delimited(from_start, size, encoding)]
    archive = archives.open_archive(upload)
    if workbooks.is_workbook(archive):
        return workbooks.visible_sheets(upload, archive)
    if {"content.xml", "xl/workbook.bin", "Index/Document.iwa"}.intersection(archive.namelist()):
        raise BadInput("This is an .ods, .xlsb or Numbers file. Save it as .xlsx or CSV.")
    member = archives.only_file(archive)
    return [_Delimited(lambda: archive.open(member), member.file_size, encoding)]


def encoding_warning(table: Table) -> tuple[int, str] | None:
    """Where the encoding is a guess, gives a line and a warning that shows a value of it as it was read."""
    for line, row in table.rows() if table.is_encoding_a_guess else ():
        if not "".join(row).isascii():
            value = next(cell for cell in row if not cell.isascii())
            return line, (
                f"The file is not UTF-8, so it is read as Windows-1252, which gives {value[:50]!r}. If that is wrong, "
                "name its encoding: mac-roman for a Mac, cp437 or cp850 for DOS."
            )
    return None


class _Delimited:
    name = ""
    hidden_lines = hidden_columns = ()

    def __init__(self, from_start: Callable[[], IO[bytes]], size: int, encoding: str | None) -> None:
        self._from_start, self._size = from_start, max(size, 1)
        with archives.damage_explained():
            self._content = from_start()
            sample = self._content.read(_SAMPLE_BYTES)
        for magic, message in _OTHER_KINDS.items():
            if sample.startswith(magic):
                raise BadInput(message)
        with archives.damage_explained():
            found = encoding or charsets.detect(from_start())
        if found is None:
            raise charsets.unreadable(_NAME_THE_ENCODING)
        self._encoding, self.is_encoding_a_guess = found, encoding is None and found == charsets.WINDOWS
        top = sample.decode(found, errors="ignore")
        for pattern, message in _OTHER_TEXTS.items():
            if re.match(pattern, top.lstrip()[:2000], re.IGNORECASE | re.DOTALL):
                raise BadInput(message)
        self.separator: str | None = _separator(top)
        self._at_end = False
        self._row_characters = 0

    @property
    def fraction_read(self) -> float:
        return min(self._content.tell() / self._size, 1.0)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        reader = csv.reader(self._lines(), delimiter=self.separator or ",", skipinitialspace=True)
        line = 1
        with archives.damage_explained():
            try:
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
            except UnicodeError:
                name = self._encoding.removesuffix("-sig")
                raise BadInput(f"Some text on line {line} or later is not {name}. {_NAME_THE_ENCODING}") from None

    def _lines(self) -> Iterator[str]:
        self._content, self._at_end, self._row_characters = self._from_start(), False, 0
        text = _Borrowed(self._content, encoding=self._encoding, newline="")
        while block := text.read(_BLOCK_CHARACTERS) + text.readline(MAX_ROW_CHARACTERS + 1):
            for line in io.StringIO(block, newline=""):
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


def _separator(sample: str) -> str:
    """The one that cuts the most rows into the same number of cells, and then into the most cells."""

    def evenness(separator: str) -> tuple[int, int]:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 200):
                widths[len(row)] += 1
        return max(((count * min(width - 1, 8), width) for width, count in widths.items() if width), default=(0, 0))

    return max(_SEPARATORS, key=evenness)
