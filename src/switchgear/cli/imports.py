"""Loading files into a running hub."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from switchgear.cli import remote
from switchgear.cli.app import group, note
from switchgear.errors import Unavailable

import_commands = group("import", "Load a file into a running hub.")
_REMARKS_SHOWN = 50


@import_commands.command()
def points(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)],
    key: remote.Key,
    url: remote.Url = remote.DEFAULT_URL,
) -> None:
    """Load ERCOT's TDSP ESI ID Extract, whole or a daily delta, zipped or not. Exits 1 if any row is refused."""
    from rich.console import Console
    from rich.progress import Progress

    report: dict[str, Any] = {}
    remarks = 0
    with remote.connect(url, key) as hub, Progress(console=Console(stderr=True), transient=True) as bar:
        # A refusal that comes while a large body is being sent would look like a broken connection.
        remote.graphql(hub, "{ me { id } }")
        with (
            bar.open(file, "rb", description="Sending") as body,
            hub.stream("POST", "/files/points", content=iter(lambda: body.read(2**20), b"")) as reply,
        ):
            remote.check(reply)
            loading = bar.add_task("Loading", total=1)
            for line in reply.iter_lines():
                remote.raise_errors(report := json.loads(line))
                bar.update(loading, completed=report["fraction"])
                for remark in report["problems"] + report["warnings"]:
                    if (remarks := remarks + 1) <= _REMARKS_SHOWN:
                        column = f", {remark['column']}" if remark["column"] else ""
                        note(f"Line {remark['line']}{column}: {remark['message']}")
    if not report.get("done"):
        raise Unavailable("The import was cut short. Run it again: nothing will be doubled.")
    if remarks > _REMARKS_SHOWN:
        note(f"And {remarks - _REMARKS_SHOWN:,} more.")
    print("{rows:,} rows: {added:,} added, {updated:,} updated, {refused:,} refused.".format(**report))
    raise typer.Exit(1 if report["refused"] else 0)
