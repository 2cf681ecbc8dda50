"""The entry point. It turns every expected failure into one sentence and an exit code."""

import importlib
import pkgutil
import sys

import asyncpg

from switchgear import cli
from switchgear.cli.app import app, note
from switchgear.errors import HubError


def load_commands() -> None:
    for module in pkgutil.iter_modules(cli.__path__, f"{cli.__name__}."):
        importlib.import_module(module.name)


def run() -> None:
    load_commands()
    try:
        app(prog_name="switchgear")
    except HubError as error:
        _fail(str(error))
    except (asyncpg.PostgresError, asyncpg.InterfaceError) as error:
        _fail(f"The database refused: {error}. Check SWITCHGEAR_DATABASE_URL.")
    except OSError as error:
        _fail(
            str(error) if error.filename else f"Cannot connect: {error or 'timed out'}. Check SWITCHGEAR_DATABASE_URL."
        )


def _fail(message: str) -> None:
    note(f"switchgear: {message}")
    sys.exit(1)
