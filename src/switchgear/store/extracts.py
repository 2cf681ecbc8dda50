"""Loads rows of a distribution company's extract by COPY."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from switchgear.market.elements import Address
from switchgear.market.ids import Duns, EsiId
from switchgear.market.vocabulary import ServicePointStatus
from switchgear.store import points
from switchgear.store.database import Connection, queries

sql = queries("extracts")


class ExtractRow(NamedTuple):
    line: int
    esi_id: EsiId
    distribution_company: Duns
    status: ServicePointStatus
    address: Address
    premise: dict[str, Any]
    """The fields of `Premise` that the file has columns for. None clears one."""


@dataclass(frozen=True, slots=True)
class Loaded:
    added: int
    updated: int
    suppliers: set[Duns]
    """Those whose points changed."""
    lines_of_other_owners: list[int]
    lines_with_status_kept: list[int]


async def load(db: Connection, market_id: int, rows: Sequence[ExtractRow]) -> Loaded:
    """Adds the new points and updates the rest. No two of the rows may share an ESI ID."""
    await points.lock_register(db, market_id)
    await db.execute(sql.stage)
    await db.copy_records_to_table("staged_points", records=rows)
    known = await db.fetch(sql.lock_known, market_id)
    touched = await db.fetch(sql.update, market_id) if known else []
    await db.execute(sql.add, market_id, [row["line"] for row in known])
    return Loaded(
        added=len(rows) - len(known),
        updated=sum(row["changed"] for row in touched),
        suppliers={row["holder"] for row in touched if row["changed"] and row["holder"]},
        lines_of_other_owners=[row["line"] for row in known if not row["same_owner"]],
        lines_with_status_kept=[row["line"] for row in touched if row["status_kept"]],
    )
