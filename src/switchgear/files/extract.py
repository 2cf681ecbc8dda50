"""ERCOT's TDSP ESI ID Extract: a CSV with no header, of 22 columns, or 19 in older files."""

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import islice
from typing import Any, TypeVar

from switchgear.files import cells
from switchgear.files.cells import BadCell
from switchgear.files.parts import NOT_MINE
from switchgear.files.tables import Table
from switchgear.market.elements import Address
from switchgear.market.ids import Duns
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
_HEADERS = [[cells.squeezed(name) for name in layout] for layout in _LAYOUTS.values()]
_ROWS_SAMPLED = 30
_status = cells.choice(dict(zip(("Active", "De-Energized", "Inactive"), ServicePointStatus, strict=True)))
_premise_type = cells.choice(
    dict(zip(("Residential", "Small Non-Residential", "Large Non-Residential", ""), [*PremiseType, None], strict=True))
)
_flag = cells.choice({"Y": True, "N": False, "Yes": True, "No": False, "True": True, "False": False, "": None})


def is_header(row: list[str]) -> bool:
    return [cells.squeezed(cell) for cell in row if cell] in _HEADERS


def is_heading(row: list[str]) -> bool:
    """A header or a title that someone has put above the rows."""
    return cells.squeezed(row[0]) == "esiid" or sum(map(bool, row)) <= 2


def is_extract(table: Table) -> bool:
    return any(len(row) > COLUMNS.index("STATUS") for _, row in islice(table.rows(), _ROWS_SAMPLED))


def read_row(line: int, texts: list[str], owners: Collection[Duns]) -> ExtractRow:
    """`owners` are the distribution companies whose points the sender may load."""
    if len(texts) not in _LAYOUTS:
        texts = _without_trailing_blanks(texts)
    if len(texts) not in _LAYOUTS:
        raise BadCell(f"The row has {len(texts)} columns. The extract has 22, or 19 in older files.")
    if "\x00" in "".join(texts):
        raise BadCell("The row holds a NUL character. The file may be damaged: download it again.")
    row = dict(zip(_LAYOUTS[len(texts)], texts, strict=True))
    premise: dict[str, Any] = {field: row[column] or None for column, field in _TEXTS.items() if column in row}
    premise["type"] = _read(row, "PREMISE_TYPE", _premise_type)
    for column, field in _FLAGS.items():
        premise[field] = _read(row, column, _flag)
    address = Address(
        line1=row["ADDRESS"],
        line2=row["ADDRESS_OVERFLOW"] or None,
        city=row["CITY"],
        state=row["STATE"],
        zip=_read(row, "ZIPCODE", cells.zip_code),
    )
    owner = row["DUNS"]
    if owner not in owners:
        owner = _read(row, "DUNS", lambda cell: cells.duns(cell, owners, otherwise=NOT_MINE))
    return ExtractRow(line, _read(row, "ESIID", cells.esi_id), owner, _read(row, "STATUS", _status), address, premise)


def _without_trailing_blanks(texts: list[str]) -> list[str]:
    for width in sorted(_LAYOUTS, reverse=True):
        if len(texts) > width:
            return texts if any(texts[width:]) else texts[:width]
    return texts


def padded(rows: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    """A workbook leaves out blank cells at the end of a row. Where the status stands tells the layouts apart."""
    for line, row in rows:
        place = _LAYOUTS[19].index("STATUS")
        is_older = place < len(row) and cells.squeezed(row[place]) in map(cells.squeezed, ServicePointStatus)
        yield line, row + [""] * ((19 if is_older else 22) - len(row))


def _read(row: Mapping[str, str], column: str, read: Callable[[str], T]) -> T:
    try:
        return read(row[column])
    except BadCell:
        try:
            return read(cells.tidy(row[column]))
        except BadCell as fault:
            raise BadCell(str(fault), column) from None
