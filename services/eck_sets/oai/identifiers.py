"""OAI identifiers: `oai:DOMAIN:PROVIDER/SET/KEY`, with the key percent-encoded."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote

_IDENTIFIER = re.compile(r"oai:([^:]+):([^/]+)/([^/]+)/(.+)")


class Identifier(NamedTuple):
    domain: str
    provider: str
    set_code: str
    key: str

    def __str__(self) -> str:
        return f"oai:{self.domain}:{self.provider}/{self.set_code}/{quote(self.key, safe='/:')}"


def read_identifier(text: str) -> Identifier | None:
    if not (match := _IDENTIFIER.fullmatch(text)):
        return None
    key = unquote(match[4])
    return None if "\0" in key else Identifier(match[1], match[2], match[3], key)
