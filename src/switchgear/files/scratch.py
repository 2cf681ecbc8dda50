"""What must be remembered of a file's earlier rows is kept on disk, so that memory does not grow with the file."""

import sqlite3
import threading
from collections.abc import Iterator
from typing import Generic, TypeVar

import msgspec

K = TypeVar("K")
V = TypeVar("V")


class Scratch(Generic[K, V]):
    """A mapping in a temporary database, which goes when it is closed."""

    def __init__(self, key: type[K], value: type[V]) -> None:
        self._key, self._value = msgspec.json.Decoder(key).decode, msgspec.json.Decoder(value).decode
        # A client that hangs up has this closed while a thread may still be adding to it.
        self._adding = threading.Lock()
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.executescript("PRAGMA journal_mode = OFF; CREATE TABLE kept (key BLOB PRIMARY KEY, value BLOB)")

    def setdefault(self, key: K, value: V) -> V:
        pair = msgspec.json.encode(key), msgspec.json.encode(value)
        with self._adding:
            if self._db.execute("INSERT OR IGNORE INTO kept VALUES (?, ?)", pair).rowcount:
                return value
            return self._value(self._db.execute("SELECT value FROM kept WHERE key = ?", pair[:1]).fetchone()[0])

    def pop(self, key: K) -> V | None:
        found = self._db.execute("SELECT rowid, value FROM kept WHERE key = ?", [msgspec.json.encode(key)]).fetchone()
        if found is None:
            return None
        self._db.execute("DELETE FROM kept WHERE rowid = ?", found[:1])
        return self._value(found[1])

    def items(self) -> Iterator[tuple[K, V]]:
        """In the order in which they were added."""
        for key, value in self._db.execute("SELECT key, value FROM kept ORDER BY rowid"):
            yield self._key(key), self._value(value)

    def close(self) -> None:
        with self._adding:
            self._db.close()
