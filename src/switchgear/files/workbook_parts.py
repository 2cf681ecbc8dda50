"""The XML parts of an .xlsx workbook, read an element at a time."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from xml.parsers import expat

from switchgear.errors import BadInput, LimitExceeded
from switchgear.files import archives

MAX_ROW_CHARACTERS = 100_000
_MAX_ELEMENT_BYTES = 2**23
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


@dataclass(slots=True)
class Element:
    name: str
    attributes: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def child(self, name: str) -> "Element | None":
        return next((each for each in self.children if each.name == name), None)

    @property
    def string(self) -> str:
        """Rich text comes in runs."""
        runs = (each.text if each.name == "t" else each.string for each in self.children if each.name in ("t", "r"))
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), "".join(runs)).encode(errors="replace").decode()


def damaged() -> BadInput:
    return BadInput("The workbook is damaged. Open it in a spreadsheet, and save it again as .xlsx.")


class Part:
    """Iterates over the elements of one name in a part of the workbook, holding only a few at a time."""

    def __init__(self, archive: zipfile.ZipFile, path: str, wanted: str) -> None:
        self._archive, self._path, self._wanted = archive, path, wanted
        self._open: list[Element] = []
        self._whole: list[Element] = []
        self.fraction_read = 0.0

    def __iter__(self) -> Iterator[Element]:
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._text, self._refuse
        self._open, self._whole, since_last = [], [], 0
        try:
            member = self._archive.getinfo(self._path)
            with archives.damage_explained(), self._archive.open(member) as content:
                while block := content.read(2**16):
                    parser.Parse(block)
                    self.fraction_read = content.tell() / max(member.file_size, 1)
                    since_last = 0 if self._whole else since_last + len(block)
                    in_one_tag = content.tell() - parser.CurrentByteIndex
                    if max(since_last if self._open else 0, in_one_tag) > _MAX_ELEMENT_BYTES:
                        raise too_long()
                    whole, self._whole = self._whole, []
                    yield from whole
                parser.Parse(b"", True)
                yield from self._whole
        except (expat.ExpatError, LookupError, ValueError):
            raise damaged() from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(" ")[2]
        if self._open or name == self._wanted:
            if len(self._open) > 20:
                self._refuse()
            self._open.append(Element(name, attributes))

    def _end(self, name: str) -> None:
        if self._open:
            element = self._open.pop()
            (self._open[-1].children if self._open else self._whole).append(element)

    def _text(self, text: str) -> None:
        if self._open:
            self._open[-1].text += text

    def _refuse(self, *declaration: object) -> None:
        raise damaged()


def too_long() -> LimitExceeded:
    return LimitExceeded(f"A row has at most {MAX_ROW_CHARACTERS:,} characters.")


def listed(archive: zipfile.ZipFile, path: str, wanted: str, *, at_most: int = 1000) -> list[Element]:
    return list(islice(Part(archive, path, wanted), at_most)) if path in archive.NameToInfo else []
