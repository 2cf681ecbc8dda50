"""The lists that participants page through: their requests and their books."""

import sys
from collections.abc import Sequence, Set
from datetime import date, datetime
from functools import lru_cache
from itertools import repeat
from operator import attrgetter
from types import GenericAlias

import msgspec
from asyncpg import Record

from switchgear.market.model.base import Value
from switchgear.market.model.elements import ServicePointKey
from switchgear.market.model.ids import Duns
from switchgear.market.model.requests import PointName, Request
from switchgear.market.model.viewer import Viewer
from switchgear.market.model.vocabulary import Commodity, PremiseType, Process, RequestStatus, Role, ServicePointStatus
from switchgear.market.point_view import BookEntry
from switchgear.store import requests
from switchgear.store.database import Db
from switchgear.store.paging import Columns, Moment, Number, Page, Search

_NAMED_ASTRAY = """point_id IS NULL
    AND (coalesce(body -> 'named' ->> 'esi_id', body -> 'named' ->> 'account_number') COLLATE "C")"""


class RequestFilter(Value):
    """Narrows a list of requests. Every condition given must hold."""

    status: tuple[RequestStatus, ...] | None = None
    """In one of these statuses."""
    service_point: ServicePointKey | None = None
    """At this point, or rejected after naming it by this key."""
    process: tuple[Process, ...] | None = None
    """For one of these."""
    participant: Duns | None = None
    """The business of this supplier or provider."""
    received_from: datetime | None = None
    """Received at this moment or later."""
    received_before: datetime | None = None
    """Received before this moment."""
    date_from: date | None = None
    """Scheduled, or else asked for, on this day or later."""
    date_before: date | None = None
    """Scheduled, or else asked for, before this day."""

    def admits(self, request: Request, point_id: int | None) -> bool:
        """The test of `find_requests`, for one request in hand. `point_id` is what `service_point` names."""
        day, key = request.effective_date or request.requested_date, self.service_point
        return (
            (self.status is None or request.status in self.status)
            and (
                key is None
                or (request.point_id == point_id if request.point_id else request.named == PointName.of(key))
            )
            and (self.process is None or request.process in self.process)
            and (self.participant is None or request.party == self.participant)
            and (self.received_from is None or request.received_at >= self.received_from)
            and (self.received_before is None or request.received_at < self.received_before)
            and (self.date_from is None or (day is not None and day >= self.date_from))
            and (self.date_before is None or (day is not None and day < self.date_before))
        )


async def find_requests(
    db: Db,
    market_id: int,
    viewer: Viewer,
    wanted: RequestFilter,
    point_id: int | None,
    *,
    first: int,
    after: str | None,
) -> Page[Request]:
    """Newest first. `point_id` is what the filter's `service_point` names."""
    search = requests_seen_by(viewer, market_id)
    if wanted.service_point:
        named = PointName.of(wanted.service_point)
        at_it = f"(point_id = ? OR ({_NAMED_ASTRAY} = ? AND (body -> 'named')::jsonb = ?))"
        search.narrow(at_it, point_id or 0, named.text or "", named)
    if (wanted.status, wanted.process) != (None, None):
        # An index serves a column only if those before it have a condition too.
        search.narrow("status = ANY(?)", tuple(RequestStatus) if wanted.status is None else wanted.status)
        search.narrow("process = ANY(?)", wanted.process)
    search.narrow("party = ?", wanted.participant)
    search.narrow("received_at >= ?", wanted.received_from).narrow("received_at < ?", wanted.received_before)
    search.narrow("day >= ?", wanted.date_from).narrow("day < ?", wanted.date_before)
    return await newest_first(db, search, first=first, after=after)


async def find_astray(db: Db, market_id: int, viewer: Viewer, keys: Sequence[str], *, first: int) -> list[Request]:
    """Finds the requests that named one of these ESI IDs or account numbers, and did not confirm the point."""
    search = requests_seen_by(viewer, market_id).narrow(f"{_NAMED_ASTRAY} = ANY(?)", keys)
    return (await newest_first(db, search, first=first, after=None)).items


async def with_requests(db: Db, market_id: int, viewer: Viewer, point_ids: Sequence[int]) -> set[int]:
    """Picks the points at which the viewer sees a request."""
    search = requests_seen_by(viewer, market_id, "array_agg(DISTINCT point_id)").narrow("point_id = ANY(?)", point_ids)
    return {id for (ids,) in await search.some(db, len(point_ids) + 1) for id in ids or ()}


def requests_seen_by(viewer: Viewer, market_id: int, columns: str = "body") -> Search:
    """Selects what `Viewer.sees_request` admits."""
    search = Search(columns, "requests").where("market_id = ?", market_id)
    if viewer.request_field is None:
        return search
    own = ("requests", f"{viewer.request_field} = ?", viewer.duns)
    told_of = ("request_audiences JOIN requests USING (market_id, id, received_at, number)", "member = ?", viewer.duns)
    return search.any_of(own, told_of) if viewer.can_be_in_audience else search.any_of(own)


async def newest_first(db: Db, search: Search, *, first: int, after: str | None) -> Page[Request]:
    by = {"received_at": Moment, "number": Number}
    return await search.page(
        db, lambda row: requests.decode(row["body"]), by=by, first=first, after=after, descending=True
    )


class StoredEntry(BookEntry, frozen=True, gc=False):
    pending: tuple[requests.AnyRequest, ...] | None = None


_PARTS = [
    (part.name, msgspec.json.Decoder(GenericAlias(list, part.type)).decode, part.default)
    for part in msgspec.structs.fields(StoredEntry)
]
_NEED_ORDERS = {"supplier", "pending_enrollments", "pending_drops"}
_CURRENT = """(
    SELECT {} FROM periods WHERE (market_id, point_id) = (p.market_id, p.id) AND program IS NULL AND end_day IS NULL
)"""
_COLUMNS = {name: f"p.{name}" for name in BookEntry.__struct_fields__ if name not in _NEED_ORDERS} | {
    "number": "p.id",
    "owner": "p.distribution_company",
    "supplier_account_number": _CURRENT.format("account_number"),
    "supplier": _CURRENT.format("holder"),
    # The status is tested in a form that no index serves, so that the point's own index is used.
    "pending": """(
        SELECT json_agg(body) FROM requests
        WHERE (market_id, point_id) = (p.market_id, p.id) AND starts_with(status, 'PENDING')
    )""",
}
_OF_THE_HOLDER = {"number": "h.point_id", "supplier_account_number": "h.account_number", "supplier": "h.holder"}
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
    db: Db, market_id: int, viewer: Viewer, wanted: ServicePointFilter, *, first: int, after: str | None
) -> Page[int]:
    order = "h.point_id" if _holder(viewer, wanted) else "p.id"
    search = _search(order, market_id, viewer, wanted)
    return await search.page(db, lambda row: int(row[0]), by={order: Number}, first=first, after=after)


async def entries(
    db: Db,
    market_id: int,
    viewer: Viewer,
    wanted: ServicePointFilter,
    parts: Set[str],
    *,
    first: int,
    after: str | None,
) -> Page[StoredEntry]:
    """In one statement, which reads only the parts named."""
    columns = _columns(frozenset(parts), of_a_holder=bool(_holder(viewer, wanted)))
    search = _search(columns.selected, market_id, viewer, wanted)
    return await search.page_by_columns(db, columns, _entries, attrgetter("number"), first=first, after=after)


@lru_cache
def _columns(parts: frozenset[str], *, of_a_holder: bool) -> Columns:
    known = _COLUMNS | _OF_THE_HOLDER if of_a_holder else _COLUMNS
    needed = {*parts, "number", *(() if _NEED_ORDERS.isdisjoint(parts) else ("pending",))}
    return Columns({name: known[name] for name in known if name in needed}, by=known["number"])


def _entries(row: Record) -> list[StoredEntry]:
    """A part that was not read has its default. `number` is always read, and so sets the length."""
    columns = (decode(row[name]) if name in row else repeat(default) for name, decode, default in _PARTS)
    return list(map(StoredEntry, *columns))


def book_of(viewer: Viewer, market_id: int, columns: str) -> Search:
    """Selects the points that the viewer serves or owns, as `p`."""
    return _search(columns, market_id, viewer, ServicePointFilter())


def _holder(viewer: Viewer, wanted: ServicePointFilter) -> Duns | None:
    return viewer.book_holder or wanted.supplier


def _search(columns: str, market_id: int, viewer: Viewer, wanted: ServicePointFilter) -> Search:
    if holder := _holder(viewer, wanted):
        # PostgreSQL drops a left join that nothing needs.
        search = Search(columns, "periods h LEFT JOIN points p ON (p.market_id, p.id) = (h.market_id, h.point_id)")
        search.where("h.market_id = ? AND h.holder = ? AND h.end_day IS NULL", market_id, holder)
        search.where(_ONE_PROGRAM if viewer.role is Role.DR_PROVIDER else "h.program IS NULL")
        search.where("h.holder = ?", wanted.supplier)
    else:
        search = Search(columns, "points p").where("p.market_id = ?", market_id)
    search.where("p.distribution_company = ?", viewer.book_owner)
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
