"""The lists of requests and of owed answers that participants page through."""

from datetime import date, datetime

from switchgear.market.base import Value
from switchgear.market.elements import ServicePointKey
from switchgear.market.ids import Duns
from switchgear.market.outcome import Transaction
from switchgear.market.requests import Request
from switchgear.market.rulebook import Participant
from switchgear.market.vocabulary import Process, RequestStatus, Role
from switchgear.store import feeds, requests
from switchgear.store.database import Db
from switchgear.store.paging import Moment, Number, Page, Search

VIEWER_COLUMNS = {
    Role.SUPPLIER: "party",
    Role.DR_PROVIDER: "party",
    Role.DISTRIBUTION_COMPANY: "distribution_company",
    Role.ENGINEERING_FIRM: "firm",
}


class RequestFilter(Value):
    """Narrows a list of requests. Every condition given must hold."""

    status: tuple[RequestStatus, ...] | None = None
    """In one of these statuses."""
    service_point: ServicePointKey | None = None
    """At this point."""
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
        day = request.effective_date or request.requested_date
        return (
            (self.status is None or request.status in self.status)
            and (self.service_point is None or (point_id is not None and request.point_id == point_id))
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
    viewer: Participant,
    wanted: RequestFilter,
    point_id: int | None,
    *,
    first: int,
    after: str | None,
) -> Page[Request]:
    """Newest first. `point_id` is what the filter's `service_point` names."""
    search = requests_seen_by(viewer, market_id)
    if wanted.service_point:
        search.where("point_id = ?", point_id or 0)
    if (wanted.status, wanted.process) != (None, None):
        # An index serves a column only if those before it have a condition too.
        search.narrow("status = ANY(?)", tuple(RequestStatus) if wanted.status is None else wanted.status)
        search.narrow("process = ANY(?)", wanted.process)
    search.narrow("party = ?", wanted.participant)
    search.narrow("received_at >= ?", wanted.received_from).narrow("received_at < ?", wanted.received_before)
    search.narrow("day >= ?", wanted.date_from).narrow("day < ?", wanted.date_before)
    return await newest_first(db, search, first=first, after=after)


def requests_seen_by(viewer: Participant, market_id: int) -> Search:
    search = Search("body", "requests").where("market_id = ?", market_id)
    return search if viewer.role is Role.OPERATOR else search.where(f"{VIEWER_COLUMNS[viewer.role]} = ?", viewer.duns)


async def newest_first(db: Db, search: Search, *, first: int, after: str | None) -> Page[Request]:
    by = {"received_at": Moment, "number": Number}
    return await search.page(
        db, lambda row: requests.decode(row["body"]), by=by, first=first, after=after, descending=True
    )


async def find_owed(db: Db, market_id: int, debtor: Duns, *, first: int, after: str | None) -> Page[Transaction]:
    """The transactions that wait for the debtor's answer, soonest due first."""
    search = Search("t.body", "questions q JOIN transactions t USING (market_id, id)")
    search.where("market_id = ? AND q.debtor = ? AND q.closed_at IS NULL AND q.duty = 'MUST_ANSWER'", market_id, debtor)
    by = {"q.due": Moment, "q.number": Number}
    return await search.page(db, lambda row: feeds.decode(row["body"]), by=by, first=first, after=after)
