"""Keyset paging over a query whose conditions vary. Only the conditions that apply are sent, so each gets its index."""

import base64
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any, Generic, Self, TypeVar

import msgspec
from asyncpg import Record

from switchgear.errors import BadInput, LimitExceeded
from switchgear.store.coalescing import coalesced
from switchgear.store.database import Db, fetch_planned_anew

MAX_PAGE_SIZE = 100
_PAGES_A_ROUND_TRIP = 8
Number = Annotated[int, msgspec.Meta(ge=0, le=2**63 - 1)]
Moment = Annotated[datetime, msgspec.Meta(tz=True)]
T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True, slots=True)
class Page(Generic[T]):
    items: list[T]
    place_of: Callable[[int], Sequence[Any]]
    has_next: bool
    has_previous: bool
    count: Callable[[Db], Awaitable[int]]
    """Counts the whole list, whichever page of it this is."""

    def cursor(self, index: int) -> str:
        return base64.urlsafe_b64encode(msgspec.json.encode(self.place_of(index))).decode()

    def of(self, items: list[U]) -> "Page[U]":
        """The same page, with each item replaced."""
        return Page(items, self.place_of, self.has_next, self.has_previous, self.count)


def check_page_size(first: int) -> None:
    if first < 0:
        raise BadInput("first cannot be negative.", field="first")
    if first > MAX_PAGE_SIZE:
        raise LimitExceeded(
            f"A page holds at most {MAX_PAGE_SIZE}. Ask for fewer, and follow the cursor.", field="first"
        )


class Columns:
    """What `Search.page_by_columns` reads: an expression for each name, and the one that orders the rows."""

    def __init__(self, expressions: dict[str, str], *, by: str) -> None:
        self.selected = ", ".join(f"{sql} AS {name}" for name, sql in expressions.items())
        self.as_arrays = ", ".join(f"coalesce(json_agg({name}), '[]') AS {name}" for name in expressions)
        self.by = by


class Search:
    def __init__(self, columns: str, source: str, *arguments: object) -> None:
        """`arguments` are those that the source names as $1 and so on."""
        self._columns = columns
        self._conditions: list[str] = []
        self._arguments = list(arguments)
        self._is_narrowed = False
        self._branches = [(source, "true")]

    def where(self, condition: str, *values: object) -> Self:
        """Each ? in the condition is bound to a value. A condition on None is left out."""
        if None not in values:
            self._conditions.append(self._bound(condition, *values))
        return self

    def any_of(self, *branches: tuple[str, str, object]) -> Self:
        """Reads several sources that share no row, each with a condition of its own and so through its own index."""
        self._branches = [(source, self._bound(condition, value)) for source, condition, value in branches]
        return self

    def _bound(self, sql: str, *values: object) -> str:
        for value in values:
            self._arguments.append(value)
            sql = sql.replace("?", f"${len(self._arguments)}", 1)
        return sql

    async def summarize(self, db: Db, summary: str, *values: object, order: str, limit: int) -> list[Record]:
        """Runs a statement that reads the first so many rows as {rows}."""
        return await self._fetch(
            db, self._bound(summary, *values).format(rows=self._first(self._columns, order, limit))
        )

    async def some(self, db: Db, limit: int) -> list[Record]:
        """Reads whichever rows are quickest to find, in no order."""
        return await self._fetch(db, f"{' UNION ALL '.join(self._selections(self._columns))} LIMIT {limit}")

    def narrow(self, condition: str, *values: object) -> Self:
        """`where`, for a filter. A common value is best found in the list's own order, and a rare one by its index."""
        self._is_narrowed |= None not in values
        return self.where(condition, *values)

    async def page(
        self,
        db: Db,
        read: Callable[[Record], T],
        *,
        by: dict[str, Any],
        first: int,
        after: str | None,
        descending: bool = False,
    ) -> Page[T]:
        """`by` gives the columns that order the rows and tell them apart, each with its type."""
        count = self._counter()
        sql = self._stretch(f"{', '.join(by)}, {self._columns}", by, first, after, descending=descending)
        rows = await self._fetch(db, sql)
        shown = rows[:first]
        items = list(map(read, shown))
        return Page(items, lambda index: shown[index][: len(by)], len(rows) > first, after is not None, count)

    async def page_by_columns(
        self,
        db: Db,
        columns: Columns,
        read: Callable[[Record], list[T]],
        number: Callable[[T], int],
        *,
        first: int,
        after: str | None,
    ) -> Page[T]:
        """`page` for wide rows, which are written and read far quicker as a JSON array for each named column.

        The search must select `columns.selected`. `number` gives an item's value of the column that orders them.
        """
        count = self._counter()
        stretch = self._stretch(self._columns, {columns.by: Number}, first, after, descending=False)
        sql = f"SELECT {columns.as_arrays} FROM ({stretch}) item"
        if self._is_narrowed:
            (row,) = await self._fetch(db, sql)
        else:
            row = await coalesced(_row_for_each, db, sql, item=self._arguments, at_most=_PAGES_A_ROUND_TRIP)
        found = sorted(read(row), key=number)
        shown = found[:first]
        return Page(shown, lambda index: [number(shown[index])], len(found) > first, after is not None, count)

    def _counter(self) -> Callable[[Db], Awaitable[int]]:
        """Keeps the conditions as they stand, before a cursor adds its own."""
        selections, arguments = self._selections("count(*)"), self._arguments.copy()

        async def count(db: Db) -> int:
            return sum(row[0] for row in await fetch_planned_anew(db, " UNION ALL ".join(selections), *arguments))

        return count

    def _selections(self, columns: str) -> list[str]:
        return [
            f"SELECT {columns} FROM {source} WHERE {' AND '.join([own, *self._conditions])}"
            for source, own in self._branches
        ]

    def _stretch(self, columns: str, by: dict[str, Any], first: int, after: str | None, *, descending: bool) -> str:
        """Selects one row more than the page, to know whether there is another."""
        check_page_size(first)
        order = ", ".join(by)
        if after is not None:
            marks = ", ".join("?" * len(by))
            self.where(f"({order}) {'<' if descending else '>'} ({marks})", *_place(after, tuple(by.values())))
        direction = ", ".join(f"{column} DESC" for column in by) if descending else order
        return self._first(columns, direction, first + 1)

    def _first(self, columns: str, order: str, limit: int) -> str:
        end = f"ORDER BY {order} LIMIT {limit}"
        parts = [f"{selection} {end}" for selection in self._selections(columns)]
        return parts[0] if len(parts) == 1 else f"({') UNION ALL ('.join(parts)}) {end}"

    def _fetch(self, db: Db, sql: str) -> Awaitable[list[Record]]:
        return fetch_planned_anew(db, sql, *self._arguments) if self._is_narrowed else db.fetch(sql, *self._arguments)


async def _row_for_each(db: Db, sql: str, arguments: Sequence[Sequence[object]]) -> list[Record]:
    return await db.fetchmany(sql, arguments)


def _place(cursor: str, types: tuple[Any, ...]) -> tuple[Any, ...]:
    try:
        place: tuple[Any, ...] = msgspec.json.decode(base64.urlsafe_b64decode(cursor), type=tuple[types])  # type: ignore[valid-type]
    except (ValueError, msgspec.DecodeError):
        raise BadInput(
            "That is not a cursor of this list. Pass an `endCursor` as it was given.", field="after"
        ) from None
    return place
