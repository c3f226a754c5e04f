"""Remembers something about every record of a run without memory growing with the run."""

import marshal
import sqlite3
import weakref
from collections.abc import Iterator
from typing import Any, Generic, TypeVar, cast

Value = TypeVar("Value")


class ScratchMap(Generic[Value]):
    """From text to plain data (never None), in a temporary file behind a small cache.

    Any thread may use it, one at a time.
    """

    def __init__(self) -> None:
        self._file = sqlite3.connect("", check_same_thread=False)
        self._file.execute("PRAGMA journal_mode = OFF")
        self._file.execute("CREATE TABLE map (key TEXT PRIMARY KEY, value BLOB)")
        weakref.finalize(self, self._file.close)

    def claim(self, key: str, value: Value) -> Value | None:
        """Keep the value if the key is new. Otherwise return the one that came first."""
        insert = "INSERT OR IGNORE INTO map VALUES (?, ?)"
        if self._file.execute(insert, (key, marshal.dumps(cast(Any, value)))).rowcount:
            return None
        return self.get(key)

    def get(self, key: str) -> Value | None:
        row = self._file.execute("SELECT value FROM map WHERE key = ?", (key,)).fetchone()
        return marshal.loads(row[0]) if row else None

    def items(self) -> Iterator[tuple[str, Value]]:
        for key, value in self._file.execute("SELECT key, value FROM map ORDER BY rowid"):
            yield key, marshal.loads(value)
