"""Reads the sheets of an .xlsx workbook as rows of text, in constant memory.

The usual libraries hold a sheet, or all of its strings, in memory: one cell in the far corner can exhaust a gateway.
"""

import posixpath
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from weakref import finalize

from switchgear.files.workbook_parts import MAX_ROW_CHARACTERS, Element, Part, damaged, listed, too_long

EXACT_DIGITS = 15
"""Excel keeps this many digits of a number, and turns the rest into zeros."""
EPOCH = datetime.fromisoformat("1899-12-30")
_EPOCH_1904 = datetime.fromisoformat("1904-01-01")
_MAX_COLUMNS = 16_384
_WORKBOOK = "xl/workbook.xml"
_BUILT_IN_DATES = dict.fromkeys(map(str, (*range(14, 18), 22, *range(27, 37), *range(50, 59))), "ymd")
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_NUMBER = re.compile(r"-?[0-9]{1,400}(\.[0-9]{0,400})?([Ee][+-]?[0-9]{1,3})?")


class NumericCell(str):
    """It was stored as a number, so it has lost any leading zeros."""


class _SharedStrings:
    """On disk, since there can be as many as there are cells."""

    def __init__(self, archive: zipfile.ZipFile, path: str) -> None:
        self._texts, self._ends = tempfile.TemporaryFile(), tempfile.TemporaryFile()  # noqa: SIM115
        for file in (self._texts, self._ends):
            finalize(self, file.close)
        self._count = end = 0
        self._ends.write(bytes(8))
        for item in Part(archive, path, "si") if path in archive.NameToInfo else ():
            end += self._texts.write(item.string.encode())
            self._ends.write(end.to_bytes(8))
            self._count += 1

    def __getitem__(self, index: int) -> str:
        if not 0 <= index < self._count:
            raise IndexError(index)
        self._ends.seek(index * 8)
        start, end = int.from_bytes(self._ends.read(8)), int.from_bytes(self._ends.read(8))
        self._texts.seek(start)
        return self._texts.read(end - start).decode()


@dataclass(frozen=True, slots=True)
class _Workbook:
    strings: _SharedStrings
    formats: dict[str, str]
    """By style: its number format, without literal text."""
    epoch: datetime

    def text_of(self, cell: Element) -> str:
        kind, value = cell.attributes.get("t", "n"), cell.child("v")
        if inline := cell.child("is"):
            return inline.string.strip()
        if value is None or not value.text:
            return "#N/A" if cell.child("f") and kind != "str" else ""
        if kind == "s":
            return self.strings[int(value.text)].strip()
        if kind == "b":
            return "FALSE" if value.text == "0" else "TRUE"
        if kind == "n" and _NUMBER.fullmatch(value.text):
            return self._shown(Decimal(value.text), self.formats.get(cell.attributes.get("s", "0"), ""))
        return value.text.strip()

    def _shown(self, number: Decimal, number_format: str) -> str:
        if number and abs(number.adjusted()) >= EXACT_DIGITS:
            # As Excel shows it, so that it can never pass for the id that it once was.
            return f"{number:.5E}"
        if "d" in number_format or "y" in number_format:
            with suppress(OverflowError):
                return str(self.epoch + timedelta(seconds=round(number * 86_400))).removesuffix(" 00:00:00")
        text = format(Decimal(f"{number:.{EXACT_DIGITS}g}").normalize(), "f")
        if len(number_format) > 1 and not number_format.strip("0-") and text.isdigit():
            return text.zfill(number_format.count("0"))
        return NumericCell(text)


class Sheet:
    separator: str | None = None

    def __init__(self, name: str, workbook: _Workbook, part: Part) -> None:
        self.name, self._workbook, self._part = name, workbook, part

    @property
    def fraction_read(self) -> float:
        return self._part.fraction_read

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        line = 0
        try:
            for row in self._part:
                line = int(row.attributes.get("r", line + 1))
                if not 0 < line < 2**31:
                    raise damaged()
                if cells := self._cells(row):
                    yield line, cells
        except (IndexError, ValueError):
            raise damaged() from None

    def _cells(self, row: Element) -> list[str]:
        cells: list[str] = []
        place = characters = 0
        for cell in row.children:
            place = _column_number(cell.attributes.get("r", "")) or place + 1
            if text := self._workbook.text_of(cell):
                if not len(cells) < place <= _MAX_COLUMNS:
                    raise damaged()
                if (characters := characters + len(text)) > MAX_ROW_CHARACTERS:
                    raise too_long()
                cells += [""] * (place - len(cells) - 1)
                cells.append(text)
        return cells


def _column_number(reference: str) -> int:
    number = 0
    for letter in reference[:10].rstrip("0123456789"):
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return _WORKBOOK in archive.NameToInfo


def visible_sheets(archive: zipfile.ZipFile) -> list[Sheet]:
    paths = {}
    for each in listed(archive, "xl/_rels/workbook.xml.rels", "Relationship"):
        path = posixpath.normpath(posixpath.join("/xl", each.attributes.get("Target", ""))).lstrip("/")
        paths[each.attributes.get("Id", "")] = paths[each.attributes.get("Type", "").rpartition("/")[2]] = path
    from_1904 = any(
        each.attributes.get("date1904") in ("1", "true") for each in listed(archive, _WORKBOOK, "workbookPr", at_most=1)
    )
    workbook = _Workbook(
        _SharedStrings(archive, paths.get("sharedStrings", "xl/sharedStrings.xml")),
        _number_formats(archive, paths.get("styles", "xl/styles.xml")),
        _EPOCH_1904 if from_1904 else EPOCH,
    )
    sheets = []
    for each in listed(archive, _WORKBOOK, "sheet"):
        if each.attributes.get("state", "visible") == "visible":
            id = next((value for name, value in each.attributes.items() if name.endswith(" id")), "")
            sheets.append(Sheet(each.attributes.get("name", ""), workbook, Part(archive, paths.get(id, ""), "row")))
    if not sheets:
        raise damaged()
    return sheets


def _number_formats(archive: zipfile.ZipFile, path: str) -> dict[str, str]:
    codes = dict(_BUILT_IN_DATES)
    for group in listed(archive, path, "numFmts", at_most=1):
        for each in group.children:
            code = _LITERALS.sub("", each.attributes.get("formatCode", "")[:255])
            codes[each.attributes.get("numFmtId", "")] = code.lower()
    styles = (style for group in listed(archive, path, "cellXfs", at_most=1) for style in group.children)
    return {str(index): codes.get(style.attributes.get("numFmtId", "0"), "") for index, style in enumerate(styles)}
