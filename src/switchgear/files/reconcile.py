"""A supplier's own list, or a distribution company's, against the register.

Only the sender's own business is looked at, so it learns nothing of a rival's.
"""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from itertools import islice
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from switchgear.files import cells, chunks, exports, layouts, parts, sheets, writing
from switchgear.files.cells import BadCell
from switchgear.files.reports import Difference, Progress, Row
from switchgear.files.scratch import Scratch
from switchgear.files.tables import Table
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.intake.bulk import CHUNK_SIZE
from switchgear.hub.reading import customers, snapshots
from switchgear.hub.reading.customers import FileGate
from switchgear.hub.reading.snapshots import Snapshot
from switchgear.market.model.elements import AccountKey, ServicePointKey
from switchgear.market.model.scopes import Scope
from switchgear.market.model.vocabulary import Process, RequestStatus, Role, ServicePointStatus
from switchgear.market.point_view import PointView
from switchgear.store.lists import RequestFilter

_PENDING_STARTS = RequestFilter(status=(RequestStatus.PENDING,), process=(Process.SWITCH, Process.MOVE_IN))
_NAMING = ("esi_id", "distribution_company", "commodity", "unmetered")
_BLANK_MEANS_NONE = ("end_date", "supplier")
_MAY_LOSE_ZEROS = ("supplier", "read_cycle", "billing_cycle")
_OF_THE_CUSTOMER = {
    *("customer_name", "contact_name", "phone", "special_needs"),
    *("billing_line1", "billing_line2", "billing_city", "billing_state", "billing_zip"),
}
_KINDS = {"start_date": "START_DIFFERS", "end_date": "END_DIFFERS"}


class _Listed(NamedTuple):
    line: int
    values: dict[str, str]
    """By column, as `_spelt` writes them."""


async def run(hub: Hub, caller: Caller, tables: Sequence[Table], *, dry_run: bool) -> AsyncIterator[Progress]:
    """It changes nothing, so a dry run is the same."""
    is_owner = caller.participant.role is Role.DISTRIBUTION_COMPANY
    sheet = await asyncio.to_thread(sheets.open_sheet, tables, layouts.REGISTER if is_owner else layouts.RECONCILE)
    companies = {caller.duns} if is_owner else parts.in_role(caller, Role.DISTRIBUTION_COMPANY)
    compared = [name for name in sheet.names if name not in _NAMING and (is_owner or name != "account_number")]
    if _OF_THE_CUSTOMER.isdisjoint(compared):
        caller = replace(caller, scopes=caller.scopes - {Scope.CUSTOMERS})  # So that none is recorded as shown.
    else:
        caller.require_scope(Scope.CUSTOMERS)
    with (
        closing(Scratch(ServicePointKey, _Listed)) as listed,
        closing(Scratch(ServicePointKey, int)) as refused,
        tempfile.TemporaryFile() as found,
    ):
        comparison = _Comparison(caller, compared, listed, refused)

        def build(row: Row) -> None:
            entry = _Listed(row.line, {name: _spelt(value) for name, value in row.given(*compared).items()})
            if (first := listed.setdefault(parts.point_key(row, companies), entry)) != entry:
                raise BadCell(f"Line {first.line} has the same point. Leave one out.")

        async def note_refused(rows: list[Row]) -> None:
            for row in (each for each in rows if each.problems):
                with suppress(BadCell):
                    refused.setdefault(parts.point_key(row, companies), row.line)

        async for read in chunks.run(sheet, build, _nothing, look_up=note_refused):
            yield replace(read, fraction=read.fraction / 2, done=False)
        async with customers.one_file(hub, caller) as gate, snapshots.take(hub, caller) as snapshot:
            async for differences in comparison.with_register(snapshot, gate):
                found.write(msgspec.json.Encoder().encode_lines(differences))
        found.seek(0)
        for source in (map(msgspec.json.Decoder(Difference).decode, found), comparison.left_over()):
            while chunk := list(islice(source, CHUNK_SIZE)):
                yield read.following(fraction=0.9, differences=chunk)
        yield read.following(fraction=1, unchanged=comparison.agreed, feed_position=snapshot.feed_position, done=True)


async def _nothing(built: list[tuple[Row, None]], progress: Progress) -> None:
    """The rows are compared once all of them are known."""


class _Comparison:
    def __init__(
        self,
        caller: Caller,
        columns: Sequence[str],
        listed: Scratch[ServicePointKey, _Listed],
        refused: Scratch[ServicePointKey, int],
    ) -> None:
        self._caller, self._columns, self._listed, self._refused = caller, columns, listed, refused
        self._is_supplier = caller.participant.role is Role.SUPPLIER
        self.agreed = 0

    async def with_register(self, snapshot: Snapshot, gate: FileGate) -> AsyncIterator[list[Difference]]:
        async for page in snapshot.book():
            yield [each for point in page for each in self._in_book(point, gate)]
        if self._is_supplier:
            async for requests in snapshot.requests(_PENDING_STARTS):
                yield [each for point in await snapshot.points_of(requests) for each in self._awaited(point)]

    def _in_book(self, point: PointView, gate: FileGate) -> list[Difference]:
        """A retired point need not be listed, and one whose row was refused has been reported already."""
        registered = exports.point_row(point, gate) | _not_exported(point, gate)
        if entry := self._take(point):
            return self._compare(point, entry, registered)
        if point.status is ServicePointStatus.INACTIVE or any(map(self._refused.pop, _keys(point))):
            return []
        since = _spelt(registered.get("start_date")) or None
        return [Difference("MISSING", None, point.esi_id, point.account_number, point.commodity, None, since)]

    def _awaited(self, point: PointView) -> list[Difference]:
        """A start that is confirmed and yet to come may be listed, and need not be."""
        if (entry := self._take(point)) is None:
            return []
        start = point.pending_enrollments[0].date
        end = exports.scheduled_end(point, self._caller.duns, start)
        return self._compare(point, entry, {"start_date": start, "end_date": end})

    def _take(self, point: PointView) -> _Listed | None:
        return next(filter(None, map(self._listed.pop, _keys(point))), None)

    def _compare(self, point: PointView, entry: _Listed, registered: Mapping[str, Any]) -> list[Difference]:
        name, differences = (entry.line, point.esi_id, point.account_number, point.commodity), []
        for column in self._columns:
            mine, hubs = entry.values.get(column, ""), _spelt(registered.get(column))
            if (mine or column in _BLANK_MEANS_NONE) and _gist(column, mine) != _gist(column, hubs):
                kind = _KINDS.get(column, f"{column.upper()}_DIFFERS")
                differences.append(Difference(kind, *name, mine or None, hubs or None))
        self.agreed += not differences
        return differences

    def left_over(self) -> Iterator[Difference]:
        """A supplier's row whose own end has passed agrees that the point is not served."""
        for key, entry in self._listed.items():
            start, end = entry.values.get("start_date"), entry.values.get("end_date")
            if self._is_supplier and end and end <= self._caller.market.today.isoformat():
                self.agreed += 1
            elif account := key.account:
                yield Difference("EXTRA", entry.line, None, account.number, account.commodity, start)
            else:
                yield Difference("EXTRA", entry.line, key.esi_id, None, None, start)


def _keys(point: PointView) -> list[ServicePointKey]:
    keys = [ServicePointKey(esi_id=point.esi_id)] if point.esi_id else []
    for number in filter(None, (point.account_number, *point.previous_account_numbers)):
        account = AccountKey(
            distribution_company=point.owner, number=number, commodity=point.commodity, unmetered=point.unmetered
        )
        keys.append(ServicePointKey(account=account))
    return keys


def _not_exported(point: PointView, gate: FileGate) -> dict[str, Any]:
    """Gives the columns that a register has and the exported book lacks."""
    customer = gate.show(point, point.customer)
    billing = customer and customer.billing_address
    address = {f"billing_{part}": text for part, text in msgspec.structs.asdict(billing).items()} if billing else {}
    return address | {"previous_account_numbers": point.previous_account_numbers}


def _spelt(value: Any) -> str:
    return "|".join(value) if isinstance(value, tuple) else writing.as_text(value)


def _gist(column: str, text: str) -> object:
    """Sets aside what two systems may spell differently and mean the same, such as case or the order of meters."""
    if column.endswith("_numbers"):
        return set(text.split("|"))
    if column.endswith(("_kw", "_kwh")):
        return text and float(text)
    if column.endswith("zip") or column == "phone":
        return cells.squeezed(text)
    return cells.squeezed(text).lstrip("0") if column in _MAY_LOSE_ZEROS else " ".join(text.casefold().split())
