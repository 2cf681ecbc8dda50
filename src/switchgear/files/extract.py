"""ERCOT's TDSP ESI ID Extract: a CSV with no header, of 22 columns, or 19 in older files."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from switchgear.market.elements import Address
from switchgear.market.ids import Duns, parse_esi_id
from switchgear.market.vocabulary import PremiseType, ServicePointStatus
from switchgear.store.extracts import ExtractRow

T = TypeVar("T")

COLUMNS = (
    *("ESIID", "ADDRESS", "ADDRESS_OVERFLOW", "CITY", "STATE", "ZIPCODE", "COUNTY", "DUNS", "METER_READ_CYCLE"),
    *("STATUS", "PREMISE_TYPE", "POWER_REGION", "STATIONCODE", "STATIONNAME", "METERED", "OPEN_SERVICE_ORDERS"),
    *("POLR_CUSTOMER_CLASS", "SETTLEMENT_AMS_INDICATOR", "TDSP_AMS_INDICATOR", "SWITCH_HOLD_INDICATOR"),
    *("METERED_SERVICE_TYPE", "METERED_SERVICE_TYPE_DESC"),
)
_LAYOUTS = {22: COLUMNS, 19: tuple(name for name in COLUMNS[:-2] if name != "COUNTY")}
_TEXTS = {
    "COUNTY": "county",
    "METER_READ_CYCLE": "read_cycle",
    "POWER_REGION": "power_region",
    "STATIONCODE": "station_code",
    "STATIONNAME": "station_name",
    "OPEN_SERVICE_ORDERS": "open_service_orders",
    "POLR_CUSTOMER_CLASS": "polr_customer_class",
    "TDSP_AMS_INDICATOR": "advanced_meter",
    "METERED_SERVICE_TYPE": "metered_service_type",
    "METERED_SERVICE_TYPE_DESC": "metered_service_description",
}
_FLAGS = {"METERED": "metered", "SETTLEMENT_AMS_INDICATOR": "settlement_ams", "SWITCH_HOLD_INDICATOR": "switch_hold"}
_ROUNDED_BY_A_SPREADSHEET = re.compile(r"[0-9]([.,][0-9]+)?E\+[0-9]+", re.IGNORECASE)
_NOT_A_LETTER = re.compile(r"[^a-z]")


class BadCell(ValueError):
    def __init__(self, column: str | None, message: str) -> None:
        super().__init__(message)
        self.column = column


def _choice(choices: Mapping[str, T]) -> Callable[[str, str], T]:
    """Reads a cell that holds one of a few words, in any case and with any spacing."""
    known = {_NOT_A_LETTER.sub("", text.lower()): value for text, value in choices.items()}

    def read(column: str, text: str) -> T:
        try:
            return choices[text] if text in choices else known[_NOT_A_LETTER.sub("", text.lower()) or text]
        except KeyError:
            raise BadCell(column, f"{text[:50]!r} is not one of {', '.join(filter(None, choices))}.") from None

    return read


_status = _choice(dict(zip(("Active", "De-Energized", "Inactive"), ServicePointStatus, strict=True)))
_premise_type = _choice(
    dict(zip(("Residential", "Small Non-Residential", "Large Non-Residential", ""), [*PremiseType, None], strict=True))
)
_flag = _choice({"Y": True, "N": False, "Yes": True, "No": False, "True": True, "False": False, "": None})


def is_heading(cells: list[str]) -> bool:
    """A header or a title that someone has put above the rows."""
    return _NOT_A_LETTER.sub("", cells[0].lower()) == "esiid" or not any(cells[1:])


def read_row(line: int, cells: list[str], owners: Collection[Duns]) -> ExtractRow:
    """`owners` are the distribution companies whose points the sender may load."""
    if len(cells) > len(COLUMNS) and not any(cells[len(COLUMNS) :]):
        cells = cells[: len(COLUMNS)]
    if len(cells) not in _LAYOUTS:
        raise BadCell(None, f"The row has {len(cells)} columns. The extract has 22, or 19 in older files.")
    if "\x00" in "".join(cells):
        raise BadCell(None, "The row holds a NUL character. The file may be damaged: download it again.")
    row = dict(zip(_LAYOUTS[len(cells)], cells, strict=True))
    premise: dict[str, Any] = {field: row[column] or None for column, field in _TEXTS.items() if column in row}
    premise["type"] = _premise_type("PREMISE_TYPE", row["PREMISE_TYPE"])
    for column, field in _FLAGS.items():
        premise[field] = _flag(column, row[column])
    address = Address(
        line1=row["ADDRESS"],
        line2=row["ADDRESS_OVERFLOW"] or None,
        city=row["CITY"],
        state=row["STATE"],
        zip=_zip(row["ZIPCODE"]),
    )
    status = _status("STATUS", row["STATUS"])
    return ExtractRow(line, _esi_id(row["ESIID"]), _owner(row["DUNS"], owners), status, address, premise)


def _refuse_rounded(column: str, text: str) -> None:
    if _ROUNDED_BY_A_SPREADSHEET.fullmatch(text):
        raise BadCell(
            column, f"A spreadsheet has rounded this to {text}. Use the original file, or import the column as text."
        )


def _esi_id(text: str) -> str:
    try:
        return parse_esi_id(text)
    except ValueError as error:
        _refuse_rounded("ESIID", text)
        raise BadCell("ESIID", str(error)) from None


def _zip(text: str) -> str:
    """A spreadsheet drops leading zeros."""
    digits = text.replace("-", "").replace(" ", "")
    if not (digits.isascii() and digits.isdigit() and len(digits) in (3, 4, 5, 7, 8, 9)):
        raise BadCell("ZIPCODE", f"{text[:50]!r} is not a zip, which has five digits or nine.")
    return digits.zfill(5 if len(digits) <= 5 else 9)


def _owner(text: str, owners: Collection[Duns]) -> Duns:
    if text in owners:
        return text
    _refuse_rounded("DUNS", text)
    matches = [duns for duns in owners if duns.lstrip("0") == text.replace("-", "").lstrip("0")]
    if len(matches) != 1:
        message = (
            f"{text[:50]!r} is not a distribution company whose points this key may load. Register it, or use its key."
        )
        raise BadCell("DUNS", message)
    return matches[0]
