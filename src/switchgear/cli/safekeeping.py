"""Proving a hub's state, keeping a copy of it, and getting that copy back."""

import asyncio
import re
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from switchgear.cli.app import app, note
from switchgear.errors import BadInput, NotFound, Unavailable

if TYPE_CHECKING:
    from switchgear.hub.admin.verification import Report
    from switchgear.hub.hub import Hub

DataFolder = Annotated[
    Path | None, typer.Option(file_okay=False, help="A demo's data folder, in place of SWITCHGEAR_DATABASE_URL.")
]
Markets = Annotated[
    str | None, typer.Option(envvar="SWITCHGEAR_MARKET", help="A market's name or id. Default: every one.")
]


@app.command()
def verify(
    market: Markets = None,
    data: DataFolder = None,
    seal: Annotated[
        list[str] | None, typer.Option(metavar="DIGEST", help="A digest that you kept. The history must lead to it.")
    ] = None,
) -> None:
    """Check the seals and replay the stored inputs. Exit 0 only if the register and the feeds are what they give."""
    kept = [digest.strip().lower() for digest in seal or ()]
    for digest in kept:
        if not re.fullmatch("[0-9a-f]{64}", digest):
            raise BadInput(f"{digest!r} is not a digest. `switchgear seal` prints one as 64 hexadecimal digits.")
    with _database(data) as url:
        asyncio.run(_verify(url, market, kept))


@app.command()
def seal(market: Markets = None, data: DataFolder = None) -> None:
    """Seal each market's history up to now, and print its digest. Keep that where the database's staff cannot reach."""
    with _database(data) as url:
        asyncio.run(_seal(url, market))


@app.command()
def backup(file: Annotated[Path, typer.Argument(dir_okay=False)], data: DataFolder = None) -> None:
    """Write the whole database to a new file. The hub may go on running."""
    from switchgear.embedded import backups

    with _database(data) as url:
        backups.back_up(url, file)
    note(f"Wrote {file} ({file.stat().st_size:,} bytes). It holds customers' details, so keep it safe.")


@app.command()
def restore(file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)], data: DataFolder = None) -> None:
    """Load a backup into an empty database, bring it up to date, and verify it."""
    from switchgear import settings
    from switchgear.embedded import backups
    from switchgear.store.migrate import migrate

    backups.check_archive(file)
    with _database(data, may_be_new=True) as url:
        owner_url = None if data else settings.from_environment().owner_database_url
        backups.restore(owner_url or url, file)
        asyncio.run(migrate(url, owner_url=owner_url))
        note(f"Restored {file}. Verifying it.")
        asyncio.run(_verify(url, None))


@contextmanager
def _database(data: Path | None, *, may_be_new: bool = False) -> Iterator[str]:
    from switchgear import settings
    from switchgear.embedded import servers

    if data is None:
        try:
            url = settings.from_environment().database_url
        except BadInput as error:
            raise BadInput(f"{error} For a demo, name its folder with --data.") from None
        yield url
    elif not may_be_new and not servers.has_database(data):
        raise BadInput(f"{data} is not a demo's data folder.")
    elif running := servers.url_if_running(data):
        yield running
    else:
        with servers.running(data) as started:
            yield started.database_url


async def _in_each_market(url: str, wanted: str | None, work: "Callable[[Hub, int], Awaitable[None]]") -> None:
    from switchgear.hub.admin import verification
    from switchgear.hub.hub import open_hub
    from switchgear.settings import Settings

    async with open_hub(Settings(database_url=url)) as hub:
        for market_id in await verification.find_markets(hub, wanted):
            try:
                await work(hub, market_id)
            except NotFound:
                if market_id in await verification.find_markets(hub, None):
                    raise Unavailable(f"mkt_{market_id} has lost its rulebook. Run `switchgear verify`.") from None
                note(f"mkt_{market_id} was deleted meanwhile.")


async def _seal(url: str, wanted: str | None) -> None:
    from switchgear.hub.admin import sealing

    async def seal_one(hub: "Hub", market_id: int) -> None:
        made = await sealing.seal(hub, market_id)
        print(_about((await hub.market(market_id)).name, market_id), made.digest.hex())

    await _in_each_market(url, wanted, seal_one)


async def _verify(url: str, wanted: str | None, kept: Sequence[str] = ()) -> None:
    from switchgear.hub.admin import verification

    reports: list[Report] = []

    async def verify_one(hub: "Hub", market_id: int) -> None:
        reports.append(await verification.verify(hub, market_id))
        print(_summary(reports[-1]), *reports[-1].listed, sep="\n  ")

    await _in_each_market(url, wanted, verify_one)
    reached = {digest: report for digest in kept for report in reports if report.leads_to(digest)}
    for digest in kept:
        if report := reached.get(digest):
            print(_about(report.market_name, report.market_id), f"the history leads to the seal {digest}.")
        else:
            print(f"The history does not lead to the seal {digest}.")
    unreached = set(kept) - reached.keys()
    if wanted and unreached:
        note(f"Only {wanted!r} was searched. A digest covers one market, so check that it is this one's.")
    if unreached or any(report.differences for report in reports):
        raise typer.Exit(1)


def _about(market_name: str, market_id: int) -> str:
    return f"{market_name} (mkt_{market_id}):"


def _summary(report: "Report") -> str:
    stored, unsealed = report.stored, max(report.only_checked - report.sealed, 0)
    erased = report.before_erasures
    decisions, transactions = stored.decisions - erased["decisions"], stored.transactions - erased["transactions"]
    sentences = (
        _about(report.market_name, report.market_id),
        f"differences: {report.differences:,}." if report.differences else "verified.",
        f"Replayed {decisions:,} decisions at {report.points_replayed:,} of {stored.points:,} points,",
        f"with {transactions:,} transactions.",
        f"Seals cover {report.sealed:,} journal entries.",
        report.only_checked and f"Only checked, since earlier rules made them: {report.only_checked:,} entries.",
        unsealed and f"Of those, {unsealed:,} have no seal yet: run `switchgear seal`.",
        erased.total() and f"Only checked, since an erasure came after them: {erased.total():,} entries.",
        f"Not yet decided: {stored.undecided:,}.",
    )
    return " ".join(each for each in sentences if each)
