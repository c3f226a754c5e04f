"""A request's parameters, from its query and its form alike, and segments as a path."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from eck_shared.errors import BadInputError


def _plain(name: str) -> str:
    return re.sub(r"[-_]", "", name).lower()


class Params:
    """Names match in any case, with or without hyphens and underscores."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._pairs = [(name, checked_text(name, value)) for name, value in pairs]

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self._pairs)

    def all(self, *names: str) -> list[str]:
        wanted = set(map(_plain, names))
        return [value for name, value in self._pairs if _plain(name) in wanted]

    def get(self, *names: str) -> str | None:
        """The first value under any of these names that is not blank."""
        return next((value for value in self.all(*names) if value.strip()), None)

    def flag(self, name: str) -> bool:
        return (self.get(name) or "").strip().lower() in ("yes", "on", "true", "1")

    def integer(self, name: str, default: int) -> int:
        text = (self.get(name) or str(default)).strip()
        if not re.fullmatch(r"-?[0-9]{1,15}", text):
            raise BadInputError("bad-parameter", f"{name} must be a whole number, not {text!r}.")
        return int(text)

    def paging(self) -> tuple[int, int]:
        """`after` and `limit`, which is kept between 1 and 1,000."""
        return self.integer("after", 0), min(max(self.integer("limit", 100), 1), 1000)

    def choice(self, name: str, *choices: str) -> str:
        """One of `choices`, typed in any case. The first is the default."""
        text = (self.get(name) or choices[0]).strip()
        for choice in choices:
            if choice.lower() == text.lower():
                return choice
        message = f"{name} must be one of {', '.join(choices)}, not {text!r}."
        raise BadInputError("bad-parameter", message)


def printable(text: str) -> str:
    """A name from a header, cut to 1,000 characters and safe to store and show."""
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in text[:1000])


def checked_text(name: str, text: str) -> str:
    """Refuse what no database can store."""
    if re.search("[\x00\ud800-\udfff]", text):
        raise BadInputError("bad-parameter", f"{name!r} holds a null byte or is not UTF-8.")
    return text


def path_of(*segments: object) -> str:
    return "".join(f"/{quote(str(segment), safe='')}" for segment in segments)
