"""The elements of each segment of an 814 and a 997: their types and lengths, for checking and for writing."""

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import NamedTuple

from switchgear.edi.faults import ElementCode, Fault
from switchgear.edi.reader import Segment

CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f]")
_NUMBERS = {"N": re.compile("[0-9]+"), "R": re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)")}
_PLAIN_DATE = "20[0-9]{2}(?:(?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30))"
_TIME = re.compile("([01][0-9]|2[0-3])[0-5][0-9]([0-5][0-9][0-9]{0,2})?")


class Element(NamedTuple):
    type: str
    """A text, D date, T time, N whole number, R decimal, C composite."""
    shortest: int
    longest: int
    required: bool


def _elements(layout: str) -> tuple[Element, ...]:
    """Each is a type, its lengths, and "!" if it is required."""
    parts = re.findall(r"([ADTNRC])(\d+)-(\d+)(!?)", layout)
    return tuple(Element(type, int(shortest), int(longest), bool(mark)) for type, shortest, longest, mark in parts)


ELEMENTS = {
    "BGN": _elements("A2-2! A1-30! D8-8! T4-8 A2-2 A1-30 A2-2 A1-2 A2-2"),
    "N1": _elements("A2-3! A1-60 A1-2 A2-80 A2-2 A2-3"),
    "N2": _elements("A1-60! A1-60"),
    "N3": _elements("A1-55! A1-55"),
    "N4": _elements("A2-30 A2-2 A3-15 A2-3 A1-2 A1-30"),
    "PER": _elements("A2-2! A1-60" + " A2-2 A1-80" * 3 + " A1-20"),
    "REF": _elements("A2-3! A1-30 A1-80 C1-101"),
    "DTM": _elements("A3-3! D8-8 T4-8 A2-2 A2-3 A1-35"),
    "LIN": _elements("A1-20 A2-2! A1-48!" + " A2-2 A1-48" * 14),
    "ASI": _elements("A1-2! A3-3! A3-3"),
    "AMT": _elements("A1-3! R1-20! A1-1"),
    "NM1": _elements("A2-3! A1-1! A1-35 A1-25 A1-25 A1-10 A1-10 A1-2 A1-80 A2-2 A2-3"),
    # AK103 and AK203 are from later versions, whose 997s are otherwise the same.
    "AK1": _elements("A2-2! N1-9! A1-12"),
    "AK2": _elements("A3-3! A4-9! A1-35"),
    "AK3": _elements("A2-3! N1-10! A1-6 A1-3"),
    "AK4": _elements("C1-10! N1-4 A1-3! A1-99"),
    "AK5": _elements("A1-1!" + " A1-3" * 5),
    "AK9": _elements("A1-1! N1-7! N1-7! N1-7!" + " A1-3" * 5),
}
Allowed = Mapping[tuple[str, int], Collection[str]]
"""The codes that some elements are held to, by tag and element number."""


def parse_date(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if len(text) == 8 and text.isdigit() else None
    except ValueError:
        return None


def format_date(day: date) -> str:
    return day.isoformat().replace("-", "")


def sound_pattern(tag: str, allowed: Allowed) -> re.Pattern[str]:
    """What matches it, with line ends for separators, needs no `check`. Nearly every segment does, and it is quick."""
    pattern = ""
    for number, element in reversed(list(enumerate(ELEMENTS[tag], start=1))):
        codes, rest = allowed.get((tag, number)), f"{{{element.shortest - 1},{element.longest - 1}}}"
        value = {"A": rf"[!-~][^\x00-\x1f\x7f]{rest}", "N": f"[0-9][0-9]{rest}", "D": _PLAIN_DATE}.get(element.type)
        value = "|".join(map(re.escape, codes)) if codes else value or ""
        pattern = f"\n(?:{value}){'' if element.required else '?'}{pattern}"
        if not any(each.required for each in ELEMENTS[tag][number - 1 :]):
            pattern = f"(?:{pattern})?"
    return re.compile(tag + pattern)


def check(segment: Segment, position: int, allowed: Allowed) -> Iterator[Fault]:
    tag, count = segment[0], len(segment)
    elements = ELEMENTS[tag]
    for number, element in enumerate(elements, start=1):
        value = segment[number] if number < count else ""
        if flaw := _flaw(value, element, allowed.get((tag, number))):
            yield Fault(*flaw, tag, position, number, value)
    if count > len(elements) + 1 and any(each.strip() for each in segment[len(elements) + 1 :]):
        message = f"{tag} has at most {len(elements)} elements. Is there a separator in the text?"
        yield Fault(ElementCode.ONE_ELEMENT_TOO_MANY, message, tag, position, len(elements) + 1)


def _flaw(value: str, element: Element, codes: Collection[str] | None) -> tuple[ElementCode, str] | None:
    if not value or value.isspace():
        return (ElementCode.REQUIRED_AND_MISSING, "It is required, and empty.") if element.required else None
    text = value.strip(" ")
    if element.type != "A" and (flaw := _flaw_of_type(text, element.type)):
        return flaw
    if len(text) > element.longest:
        return ElementCode.TOO_LONG, f"It has {len(text)} characters, and may have {element.longest}."
    if len(value) < element.shortest:
        return ElementCode.TOO_SHORT, f"{text!r} is short of the {element.shortest} characters that it needs."
    if element.type == "A" and not text.isprintable() and (found := CONTROL_CHARACTER.search(text)):
        return ElementCode.BAD_CHARACTER, f"It holds the control character {found.group()!r}."
    if codes is not None and text not in codes:
        return ElementCode.BAD_CODE, f"{text!r} is none of {', '.join(sorted(codes))}."
    return None


def _flaw_of_type(text: str, type: str) -> tuple[ElementCode, str] | None:
    if type == "D" and parse_date(text) is None:
        return ElementCode.BAD_DATE, f"{text[:20]!r} is not a date of the form CCYYMMDD."
    if type == "T" and not _TIME.fullmatch(text):
        return ElementCode.BAD_TIME, f"{text[:20]!r} is not a time of the form HHMM or HHMMSS."
    if type in _NUMBERS and not _NUMBERS[type].fullmatch(text):
        return ElementCode.BAD_CHARACTER, f"{text[:20]!r} is not a number."
    return None
