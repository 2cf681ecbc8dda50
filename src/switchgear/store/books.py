"""A participant's book: the points that it serves or owns, and for the operator all."""

import sys
from collections.abc import Set

import msgspec

from switchgear.market.base import Value
from switchgear.market.ids import Duns
from switchgear.market.privacy import BookEntry
from switchgear.market.rulebook import Participant
from switchgear.market.vocabulary import Commodity, PremiseType, Role, ServicePointStatus
from switchgear.store.database import Db
from switchgear.store.paging import Number, Page, Search

_entries = msgspec.json.Decoder(list[BookEntry]).decode
_COLUMNS = {name: f"p.{name}" for name in BookEntry.__struct_fields__} | {
    "number": "p.id",
    "owner": "p.distribution_company",
    "supplier_account_number": """(
        SELECT account_number FROM periods
        WHERE (market_id, point_id) = (p.market_id, p.id) AND program IS NULL AND end_day IS NULL
    )""",
}
# A provider may hold a point in several programs, and lists it once.
_ONE_PROGRAM = """h.program = (
    SELECT min(program) FROM periods
    WHERE (market_id, point_id, holder) = (h.market_id, h.point_id, h.holder) AND end_day IS NULL
)"""


class ServicePointFilter(Value):
    """Narrows a list of service points. Every condition given must hold."""

    status: tuple[ServicePointStatus, ...] | None = None
    """In one of these statuses."""
    commodity: Commodity | None = None
    """For this commodity."""
    premise_type: tuple[PremiseType, ...] | None = None
    """Of one of these classes."""
    zip: str | None = None
    """With a zip that starts like this."""
    distribution_company: Duns | None = None
    """Owned by this company."""
    supplier: Duns | None = None
    """Served now by this supplier. A supplier can name only itself."""


async def point_ids(
    db: Db, market_id: int, viewer: Participant, wanted: ServicePointFilter, *, first: int, after: str | None
) -> Page[int]:
    order = "h.point_id" if _holder(viewer, wanted) else "p.id"
    search = _search(order, market_id, viewer, wanted)
    return await search.page(db, lambda row: int(row[0]), by={order: Number}, first=first, after=after)


async def entries(
    db: Db,
    market_id: int,
    viewer: Participant,
    wanted: ServicePointFilter,
    parts: Set[str],
    *,
    first: int,
    after: str | None,
) -> Page[BookEntry]:
    """In one statement, which reads only the parts named."""
    columns = _COLUMNS
    if _holder(viewer, wanted):
        columns = columns | {"number": "h.point_id", "supplier_account_number": "h.account_number"}
    read = ", ".join(f"{sql} AS {name}" for name, sql in columns.items() if name in parts or name == "number")
    search = _search(read, market_id, viewer, wanted)
    return await search.page_as_json(
        db, _entries, lambda entry: (entry.number,), by={columns["number"]: Number}, first=first, after=after
    )


def _holder(viewer: Participant, wanted: ServicePointFilter) -> Duns | None:
    return wanted.supplier if viewer.role in (Role.OPERATOR, Role.DISTRIBUTION_COMPANY) else viewer.duns


def _search(columns: str, market_id: int, viewer: Participant, wanted: ServicePointFilter) -> Search:
    if holder := _holder(viewer, wanted):
        # PostgreSQL drops a left join that nothing needs.
        search = Search(columns, "periods h LEFT JOIN points p ON (p.market_id, p.id) = (h.market_id, h.point_id)")
        search.where("h.market_id = ? AND h.holder = ? AND h.end_day IS NULL", market_id, holder)
        search.where(_ONE_PROGRAM if viewer.role is Role.DR_PROVIDER else "h.program IS NULL")
        search.where("h.holder = ?", wanted.supplier)
    else:
        search = Search(columns, "points p").where("p.market_id = ?", market_id)
    search.where("p.distribution_company = ?", viewer.duns if viewer.role is Role.DISTRIBUTION_COMPANY else None)
    search.narrow("p.distribution_company = ?", wanted.distribution_company)
    if (wanted.status, wanted.commodity, wanted.premise_type) != (None, None, None):
        # An index serves a column only if those before it have a condition too.
        search.narrow("p.status = ANY(?)", tuple(ServicePointStatus) if wanted.status is None else wanted.status)
        search.narrow("p.commodity = ANY(?)", (wanted.commodity,) if wanted.commodity else tuple(Commodity))
        search.narrow("p.premise ->> 'type' = ANY(?)", wanted.premise_type)
    if wanted.zip:
        _narrow_to_zip(search, wanted.zip)
    return search


def _narrow_to_zip(search: Search, start: str) -> None:
    """The index has a zip's first five characters."""
    indexed = """(left(p.address ->> 'zip', 5) COLLATE "C")"""
    if len(start) >= 5:
        search.narrow(f"{indexed} = ?", start[:5])
    else:
        search.narrow(f"{indexed} >= ? AND {indexed} < ?", start, start + chr(sys.maxunicode))
    # In a form that the planner cannot estimate, or it would count one condition twice.
    search.where("coalesce(starts_with(p.address ->> 'zip', ?), false)", start)
