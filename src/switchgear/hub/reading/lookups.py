"""Looking things up as one caller. What the caller may not see comes back as if it were not there."""

from collections import defaultdict
from collections.abc import Collection, Sequence, Set
from datetime import datetime
from typing import TypeVar

from switchgear.errors import BadInput
from switchgear.hub import keys
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.points import find_point, several_points
from switchgear.market.model.elements import ServicePointKey
from switchgear.market.model.ids import Id
from switchgear.market.model.outcome import Transaction
from switchgear.market.model.requests import Order, Request
from switchgear.market.point_view import BookEntry, PointView, pending_supply
from switchgear.store import feeds, lists, points, requests
from switchgear.store.lists import RequestFilter, ServicePointFilter
from switchgear.store.paging import Page

T = TypeVar("T")
_PARTS_OF_AN_ENTRY = frozenset(BookEntry.__struct_fields__)


async def points_by_id(hub: Hub, caller: Caller, ids: Collection[int]) -> dict[int, PointView]:
    loaded = await points.load_to_look(hub.db, caller.market.id, ids)
    return {id: PointView(point, caller.viewer) for id, point in loaded.items()}


async def point_by_key(hub: Hub, caller: Caller, key: ServicePointKey) -> PointView | None:
    if key.esi_id and (point := await points.look_by_esi_id(hub.db, caller.market.id, key.esi_id)):
        return PointView(point, caller.viewer)
    (found,) = await points_by_key(hub, caller, [key])
    if isinstance(found, BadInput):
        raise found
    return found


async def points_by_key(
    hub: Hub, caller: Caller, wanted: Sequence[ServicePointKey]
) -> list[PointView | BadInput | None]:
    """Finds each key's point, in order. An account is found only by those with ties to it, and may fit several."""
    fitting = await points.find_each(hub.db, caller.market.id, wanted)
    views = await points_by_id(hub, caller, {id for ids in fitting for id in ids})

    def answer(key: ServicePointKey, ids: list[int]) -> PointView | BadInput | None:
        if not any(key.esi_id or views[id].has_ties for id in ids):
            return None
        return views[ids[0]] if len(ids) == 1 else several_points()

    found = list(map(answer, wanted, fitting))
    await _count_failures(hub, caller, sum(each is None for each in found))
    return found


async def findable_points(hub: Hub, caller: Caller, ids: Sequence[int | None]) -> list[PointView | None]:
    """A feed names the accounts that a supplier has lost, so a miss where it has a request is no guess."""
    views = await points_by_id(hub, caller, set(filter(None, ids)))
    findable: dict[int | None, PointView] = {id: view for id, view in views.items() if view.is_findable}
    hidden = [id for id in views if id not in findable]
    known = await lists.with_requests(hub.db, caller.market.id, caller.viewer, hidden) if hidden else set()
    await _count_failures(hub, caller, sum(id not in findable and id not in known for id in ids))
    return [findable.get(id) for id in ids]


async def _count_failures(hub: Hub, caller: Caller, failures: int) -> None:
    if failures:
        await keys.count_probe(hub, caller, times=failures)


async def book(
    hub: Hub, caller: Caller, wanted: ServicePointFilter, *, first: int, after: str | None, parts: Set[str] | None
) -> Page[PointView] | Page[BookEntry]:
    """`parts` names all that will be read of each point, if that is known."""
    market_id, viewer = caller.market.id, caller.viewer
    if parts is not None and parts <= _PARTS_OF_AN_ENTRY and viewer.sees_its_book_whole:
        queue = hub.queues.plain_pages if wanted == ServicePointFilter() else hub.queues.lists
        async with queue.turn(caller.who):
            entries = await lists.entries(hub.db, market_id, viewer, wanted, parts, first=first, after=after)
        # Until a worker gets to an order whose date has come, only the rules can say who serves.
        pending = [request for entry in entries.items if entry.pending for request in entry.pending]
        if not any(order.date <= caller.market.today for order in pending_supply(pending, Order)):
            seen: list[BookEntry] = [
                each.with_orders(each.pending, viewer) if each.pending else each for each in entries.items
            ]
            return entries.of(seen)
    async with hub.queues.lists.turn(caller.who):
        page = await lists.point_ids(hub.db, market_id, viewer, wanted, first=first, after=after)
        views = await points_by_id(hub, caller, page.items)
    return page.of([views[id] for id in page.items])


async def requests_by_id(hub: Hub, caller: Caller, ids: Collection[Id]) -> dict[Id, Request]:
    found = await requests.by_ids(hub.db, caller.market.id, ids)
    return {id: request for id, request in found.items() if caller.viewer.sees_request(request)}


async def find_requests(
    hub: Hub, caller: Caller, wanted: RequestFilter, *, first: int, after: str | None
) -> Page[Request]:
    point_id = await filtered_point(hub, caller, wanted)
    async with hub.queues.lists.turn(caller.who):
        return await lists.find_requests(
            hub.db, caller.market.id, caller.viewer, wanted, point_id, first=first, after=after
        )


async def filtered_point(hub: Hub, caller: Caller, wanted: RequestFilter) -> int | None:
    return await find_point(hub.db, caller, wanted.service_point) if wanted.service_point else None


async def count(hub: Hub, caller: Caller, page: Page[T]) -> int:
    """Counts the whole list that the page is part of."""
    async with hub.queues.lists.turn(caller.who):
        return await page.count(hub.db)


async def filtered_points(
    hub: Hub, caller: Caller, filters: Collection[RequestFilter]
) -> dict[RequestFilter, int | None]:
    return {wanted: await filtered_point(hub, caller, wanted) for wanted in filters}


async def transactions_by_id(hub: Hub, caller: Caller, ids: Collection[Id]) -> dict[Id, Transaction]:
    found = await feeds.by_ids(hub.db, caller.market.id, ids)
    return {id: each for id, each in found.items() if caller.viewer.sees_transaction(each)}


async def transactions_of_requests(hub: Hub, caller: Caller, ids: Collection[Id]) -> dict[Id, list[Transaction]]:
    by_request = defaultdict(list)
    for transaction in await feeds.of_requests(hub.db, caller.market.id, ids):
        if transaction.request_id and caller.viewer.sees_transaction(transaction):
            by_request[transaction.request_id].append(transaction)
    return by_request


async def deadlines(hub: Hub, caller: Caller, transaction_ids: Collection[Id]) -> dict[Id, datetime]:
    return await requests.deadlines(hub.db, caller.market.id, transaction_ids)
