"""A sliding view of a stream of bytes that knows its line number."""

import re
from collections.abc import Iterator

# No pattern that is searched for is longer, so none is missed between two chunks.
_OVERLAP = 256


class Window:
    """`data` starts at the first byte not yet taken, which is on `line`."""

    def __init__(self, chunks: Iterator[bytes], max_size: int) -> None:
        self.data = bytearray()
        self.line = 1
        self.ended = False
        self._chunks = chunks
        self._max_size = max_size

    def search(self, pattern: re.Pattern[bytes], start: int = 0) -> re.Match[bytes] | None:
        """The next match of a short pattern; None at the stream's end, or past `max_size`."""
        while not (found := pattern.search(self.data, start)):
            start = max(start, len(self.data) - _OVERLAP)
            if not self.extend():
                return None
        return found

    def skip_to(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        """Like `search`, but it drops what it passes over, so it can go any distance."""
        while not (found := self.search(pattern)) and not self.ended:
            self.take(max(len(self.data) - _OVERLAP, 0))
            self._read()
        return found

    def extend(self) -> bool:
        return len(self.data) <= self._max_size and self._read()

    def take(self, size: int) -> bytes:
        taken = bytes(memoryview(self.data)[:size])
        del self.data[:size]
        self.line += taken.count(b"\n")
        return taken

    def _read(self) -> bool:
        chunk = next(self._chunks, None)
        self.ended = chunk is None
        self.data += chunk or b""
        return not self.ended
