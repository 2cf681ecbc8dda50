"""Imports an extract in chunks, each its own commit. A bad row spoils only itself, and a second run doubles nothing."""

import asyncio
from collections.abc import AsyncIterator, Collection, Iterator
from itertools import islice
from typing import IO

import msgspec

from switchgear.errors import BadInput
from switchgear.files import extract
from switchgear.files.tables import Table
from switchgear.hub import registry
from switchgear.hub.hub import Caller, Hub
from switchgear.market.ids import Duns
from switchgear.market.vocabulary import Role
from switchgear.store.extracts import ExtractRow

CHUNK_ROWS = 10_000
_OTHER_OWNER = "This ESI ID belongs to another distribution company. Check the row with the operator."
_STATUS_KEPT = "A supplier serves this point, so its status was kept. Only an order changes it."


class Remark(msgspec.Struct):
    line: int
    column: str | None
    message: str


class Progress(msgspec.Struct):
    """The counts are totals so far. The remarks are those since the last report."""

    fraction: float = 0
    rows: int = 0
    added: int = 0
    updated: int = 0
    refused: int = 0
    problems: list[Remark] = []
    warnings: list[Remark] = []
    done: bool = False


class _Chunk(msgspec.Struct):
    size: int = 0
    rows: dict[str, ExtractRow] = {}
    problems: list[Remark] = []


async def run(hub: Hub, caller: Caller, upload: IO[bytes]) -> AsyncIterator[Progress]:
    companies = (each for each in caller.market.rules.participants.values() if each.role is Role.DISTRIBUTION_COMPANY)
    owners = {each.duns for each in companies} if caller.is_operator else {caller.duns}
    table, progress = Table(upload), Progress()
    rows = _below_headings(table.rows())
    chunk = await asyncio.to_thread(_read_chunk, rows, owners)
    if not chunk.size:
        raise BadInput("The file has no rows of an extract. It should have 22 columns, the first of them an ESI ID.")
    while chunk.size:
        # The next chunk is read while PostgreSQL loads this one.
        loaded, following = await asyncio.gather(
            registry.load_extract(hub, caller, list(chunk.rows.values())), asyncio.to_thread(_read_chunk, rows, owners)
        )
        problems = chunk.problems + [Remark(line, "DUNS", _OTHER_OWNER) for line in loaded.lines_of_other_owners]
        progress = Progress(
            fraction=table.fraction_read if following.size else 1,
            rows=progress.rows + chunk.size,
            added=progress.added + loaded.added,
            updated=progress.updated + loaded.updated,
            refused=progress.refused + len(problems),
            problems=problems,
            warnings=[Remark(line, "STATUS", _STATUS_KEPT) for line in loaded.lines_with_status_kept],
            done=not following.size,
        )
        yield progress
        chunk = following


def _below_headings(rows: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    for line, cells in rows:
        if not extract.is_heading(cells):
            yield line, cells
            break
    yield from rows


def _read_chunk(rows: Iterator[tuple[int, list[str]]], owners: Collection[Duns]) -> _Chunk:
    chunk = _Chunk()
    for line, cells in islice(rows, CHUNK_ROWS):
        chunk.size += 1
        try:
            row = extract.read_row(line, cells, owners)
            chunk.rows[row.esi_id] = row
        except extract.BadCell as fault:
            chunk.problems.append(Remark(line, fault.column, str(fault)))
    return chunk
