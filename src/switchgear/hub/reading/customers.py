"""The one gate through which a customer's details leave the hub, by any door, and the record of who saw them.

`record` is what they are shown as a part of, such as a point, a request, a transaction or a letter.
"""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, TypeVar

from switchgear.errors import NotFound
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.points import find_point
from switchgear.market.model.dr_records import Document, case_id_of
from switchgear.market.model.elements import ServicePointKey
from switchgear.market.model.outcome import Transaction
from switchgear.market.model.scopes import Scope
from switchgear.market.model.vocabulary import Role
from switchgear.market.point_view import BookEntry, PointView
from switchgear.store import customer_access
from switchgear.store.customer_access import DataAccess, Look
from switchgear.store.paging import Page

T = TypeVar("T")


def show(hub: Hub, caller: Caller, record: object, details: T | None) -> T | None:
    """Returns the details and notes that, or returns None to a caller without the scope CUSTOMERS."""
    if details is None or Scope.CUSTOMERS not in caller.scopes:
        return None
    _note(hub, caller, [record])
    return details


def show_each(hub: Hub, caller: Caller, records: list[object], details: list[T | None]) -> list[T | None]:
    """Does what `show` does, for many records of one class."""
    if Scope.CUSTOMERS not in caller.scopes:
        return [None] * len(details)
    if shown := [record for record, each in zip(records, details, strict=True) if each is not None]:
        _note(hub, caller, shown)
    return details


def show_whole(hub: Hub, caller: Caller, record: object) -> None:
    """Admits or refuses what cannot be given with the customer left out, such as a letter or an 814."""
    caller.require_scope(Scope.CUSTOMERS)
    if not isinstance(record, Transaction) or record.elements.customer:
        _note(hub, caller, [record])


def _note(hub: Hub, caller: Caller, records: list[Any]) -> None:
    """The records are of one class, and there is at least one."""
    point_ids = _points_of(records)
    cases = [case_id_of(each.id) for each in records] if isinstance(records[0], Document) else ()
    if point_ids or cases:
        market = caller.market
        hub.access_log.note(Look(market.id, market.today, caller.duns, caller.actor, market.now, point_ids, cases))


def _points_of(records: list[Any]) -> list[int]:
    """A request that did not confirm its point is at none."""
    if isinstance(records[0], (BookEntry, PointView)):
        return [each.number for each in records]
    return [id for each in records if (id := getattr(each, "point_id", None))]


class FileGate:
    """The gate for the rows of one file."""

    def __init__(self, caller: Caller) -> None:
        self.caller = caller
        self.point_ids: list[int] = []

    def show(self, record: object, details: T | None) -> T | None:
        if details is None or Scope.CUSTOMERS not in self.caller.scopes:
            return None
        self.point_ids += _points_of([record])
        return details


@asynccontextmanager
async def one_file(hub: Hub, caller: Caller) -> AsyncIterator[FileGate]:
    """Records a file as one entry when the block ends. Give out nothing of the file before that."""
    yield (gate := FileGate(caller))
    if gate.point_ids:
        market = caller.market
        await customer_access.add_export(hub.db, market.id, caller.duns, caller.actor, gate.point_ids, at=market.now)


async def who_looked(
    hub: Hub, caller: Caller, key: ServicePointKey, *, first: int, after: str | None
) -> Page[DataAccess]:
    caller.require(Role.OPERATOR, to_write=False)
    if (point_id := await find_point(hub.db, caller, key)) is None:
        raise NotFound("This market has no such service point.", field="servicePoint")
    return await customer_access.of_point(hub.db, caller.market.id, point_id, first=first, after=after)
