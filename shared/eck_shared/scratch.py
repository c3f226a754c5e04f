"""A map that spills to disk, to note something per record without memory growing."""

import marshal
import sqlite3
import weakref
from collections.abc import Iterator
from itertools import chain
from typing import Any, Generic, TypeVar, cast

Value = TypeVar("Value")


_IN_MEMORY = 10_000


class ScratchMap(Generic[Value]):
    """From text to plain data (never None). All but the first entries are in a temporary file.

    Any thread may use it, one at a time.
    """

    def __init__(self) -> None:
        self._first: dict[str, bytes] = {}
        self._file = sqlite3.connect("", check_same_thread=False)
        self._file.execute("PRAGMA journal_mode = OFF")
        self._file.execute("CREATE TABLE map (key TEXT PRIMARY KEY, value BLOB)")
        weakref.finalize(self, self._file.close)

    def put_if_absent(self, key: str, value: Value) -> Value | None:
        """Keep the value if the key is new. Otherwise return the one that came first."""
        if key not in self._first:
            packed = marshal.dumps(cast(Any, value))
            if len(self._first) < _IN_MEMORY:
                self._first[key] = packed
                return None
            added = self._file.execute("INSERT OR IGNORE INTO map VALUES (?, ?)", (key, packed))
            if added.rowcount:
                return None
        return self.get(key)

    def get(self, key: str) -> Value | None:
        packed = self._first.get(key)
        if packed is None and len(self._first) == _IN_MEMORY:
            row = self._file.execute("SELECT value FROM map WHERE key = ?", (key,)).fetchone()
            packed = row and row[0]
        return marshal.loads(packed) if packed else None

    def items(self) -> Iterator[tuple[str, Value]]:
        later = self._file.execute("SELECT key, value FROM map ORDER BY rowid")
        for key, value in chain(self._first.items(), later):
            yield key, marshal.loads(value)
