"""One JSON object a line, on standard error.

No exception's text is ever logged, nor a value that a library puts in its message: these quote the row, the input or
the path at fault, and with it a customer or a key. An exception is logged as its type and where it was raised.
"""

import asyncio
import atexit
import errno
import logging
import sys
import traceback
from datetime import UTC, datetime
from typing import Any, BinaryIO, cast

import msgspec
import structlog
from structlog.typing import EventDict

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()

_SAFE_ATTRIBUTES = ("sqlstate", "table_name", "column_name", "constraint_name")
_MAX_CAUSES = 8
_encode = msgspec.json.Encoder(enc_hook=lambda value: type(value).__name__).encode


def configure(level: str) -> None:
    structlog.configure(
        processors=[_as_line],
        wrapper_class=structlog.make_filtering_bound_logger(level.lower()),
        logger_factory=structlog.BytesLoggerFactory(cast(BinaryIO, _Lines())),
        cache_logger_on_first_use=True,
    )
    logging.basicConfig(handlers=[_Libraries()], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    sys.excepthook = lambda _, error, __: log.critical("the process failed", exc_info=error)


class _Lines:
    """The lines of one turn of the event loop go out in one call to the system."""

    def __init__(self) -> None:
        # Not sys.stderr's own buffer, which PYTHONUNBUFFERED takes away.
        self._file = open(sys.stderr.fileno(), "wb", closefd=False)  # noqa: SIM115
        self.write = self._file.write
        self._due_in: asyncio.AbstractEventLoop | None = None
        atexit.register(self._file.flush)

    def flush(self) -> None:
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            return self._write_out()
        if self._due_in is not loop:
            self._due_in = loop
            loop.call_soon(self._write_out)
        return None

    def _write_out(self) -> None:
        self._due_in = None
        self._file.flush()


class _Libraries(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if isinstance(record.msg, BaseException):
            event, error = "error", record.msg
        else:
            event, error = str(record.msg).strip().partition("\n")[0], None
        write = log.error if record.levelno >= logging.ERROR else log.warning
        write(event, library=record.name, exc_info=record.exc_info[1] if record.exc_info else error)


def _as_line(logger: object, level: str, event: EventDict) -> bytes:
    event["level"], event["timestamp"] = level, datetime.now(UTC)
    if (error := event.pop("exc_info", None)) and (causes := _causes(sys.exception() if error is True else error)):
        event["exception"] = causes
    return _encode(event)


def _causes(error: object) -> list[dict[str, Any]]:
    pending, causes = [error], list[dict[str, Any]]()
    while pending and len(causes) < _MAX_CAUSES:
        if isinstance(error := pending.pop(0), BaseException):
            causes.append(_describe(error))
            pending += [error.__cause__ or error.__context__, *getattr(error, "exceptions", ())]
    return causes


def _describe(error: BaseException) -> dict[str, Any]:
    frames = traceback.walk_tb(error.__traceback__)
    return {
        "type": type(error).__name__,
        **{name: value for name in _SAFE_ATTRIBUTES if (value := getattr(error, name, None))},
        **({"errno": errno.errorcode.get(error.errno or 0)} if isinstance(error, OSError) else {}),
        "at": [f"{frame.f_globals.get('__name__')}.{frame.f_code.co_name}:{line}" for frame, line in frames],
    }
