"""Dates as people and spreadsheets write them: ISO, US, with the month in words, or as Excel's count of days."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from switchgear.files.cells import BadCell, quoted
from switchgear.files.workbooks import EPOCH

_YEARS = range(1900, 2200)
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:end]: number for number, name in enumerate(_MONTHS.split(), 1) for end in (3, 4, None)}
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_TIME = (
    r"(?:(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)? ?(?P<half>[ap]m)?"
    r" ?(?P<offset>z|utc|[+-]\d\d(?::?\d\d)?)?)?"
)


def _form(pattern: str) -> re.Pattern[str]:
    return re.compile(_WEEKDAY + pattern + _TIME, re.ASCII | re.IGNORECASE)


_US = _form(rf"(?P<month>\d\d?)[/-](?P<day>\d\d?)[/-]{_YEAR}")
_FORMS = (
    _form(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"),
    _US,
    _form(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),
    _form(rf"(?P<month>[a-z]+)\.?[ -]{_DAY},?[ -]{_YEAR}"),
    _form(rf"{_DAY}[ /-]?(?P<month>[a-z]+)\.?,?[ /-]?{_YEAR}"),
)
_SERIAL = re.compile(r"[2-7][0-9]{4}(\.[0-9]+)?")


def is_day_first(cell: str) -> bool:
    """Such as 25/03/2027, which casts doubt on a 03/04/2027 in the same file."""
    found = _US.fullmatch(cell)
    return bool(found and 12 < int(found["month"]) <= 31 and 1 <= int(found["day"]) <= 12)


def day(cell: str, *, day_first_line: int | None = None) -> date:
    """`day_first_line` is where the file has a date that puts the day first."""
    read = _read(cell, day_first_line)
    if read.tzinfo and read.time() != time():
        raise BadCell(f"{quoted(cell)} is a moment, whose day depends on the zone. Write the day as YYYY-MM-DD.")
    return read.date()


def moment(cell: str, *, day_first_line: int | None = None) -> datetime:
    """It has a zone only if the cell names one."""
    return _read(cell, day_first_line)


def in_zone(read: datetime, zone: tzinfo) -> datetime:
    return read.replace(tzinfo=read.tzinfo or zone).astimezone(UTC)


def _read(cell: str, day_first_line: int | None) -> datetime:
    if _SERIAL.fullmatch(cell):
        return EPOCH + timedelta(seconds=round(float(cell) * 86_400))
    if is_day_first(cell):
        raise BadCell(f"{quoted(cell)} puts the day before the month. Write dates as YYYY-MM-DD or MM/DD/YYYY.")
    found = next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None)
    read = None
    with suppress(ValueError):
        read = _assemble(found) if found else None
    if found is None or read is None or read.year not in _YEARS:
        raise BadCell(f"{quoted(cell)} is not a date. Write it as YYYY-MM-DD or MM/DD/YYYY.")
    if day_first_line and found.re is _US and read.month != read.day <= 12:
        raise BadCell(
            f"{quoted(cell)} could be either of two days, since line {day_first_line} puts the day before the month. "
            "Write dates as YYYY-MM-DD."
        )
    return read


def _assemble(found: re.Match[str]) -> datetime:
    year = int(found["year"])
    if len(found["year"]) == 2:
        year += 2000 if year < 69 else 1900
    month = _MONTH_NUMBERS.get(found["month"].lower()) or int(found["month"])
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
    offset = (found["offset"] or "").upper().replace("UTC", "Z")
    return datetime.combine(
        date(year, month, int(found["day"])), time.fromisoformat(f"{hour:02}:{minute:02}:{second:02}{offset}")
    )
