"""The resolvers that ECK knows, in the order in which it tries them."""

import json
import re
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from urllib.parse import unquote

from marshmallow import Schema, ValidationError, fields, validate

from eck_resolver.identifiers import Identifier
from eck_shared.errors import BadInputError
from eck_shared.settings import Settings

RESOLVE, REDIRECT = "resolve", "redirect"
# The host is settled before the identifier begins, so a caller cannot choose it.
_FIXED_HOST = re.compile(r"https?://[^/?#{}\s]+[/?]\S*\{id\}\S*")


@dataclass(frozen=True)
class Resolver:
    name: str
    description: str
    namespaces: list[str]
    pattern: str
    template: str
    mode: str

    def takes(self, identifier: Identifier) -> bool:
        return any(re.search(self.pattern, spelling) for spelling in identifier.spellings)

    def address_of(self, identifier: Identifier) -> str:
        before, _, after = self.template.partition("{id}")
        return before + identifier.in_url(in_query="?" in before) + after

    def is_asked_by(self, url: str) -> bool:
        """Whether the URL puts an identifier to this resolver, by http or https."""
        start, address = (each.partition("://")[2] for each in (self.template, url))
        start = start.partition("{id}")[0]
        if self.mode != RESOLVE or not address.lower().startswith(start.lower()):
            return False
        rest = unquote(address[len(start) :])
        return rest.lower().startswith("urn:nbn:") or bool(re.search(self.pattern, rest))


class _Entry(Schema):
    name = fields.String(required=True)
    description = fields.String(load_default="")
    namespaces = fields.List(fields.String(), load_default=list)
    pattern = fields.String(required=True)
    template = fields.String(required=True)
    mode = fields.String(load_default=RESOLVE, validate=validate.OneOf((RESOLVE, REDIRECT)))


def load_registry(settings: Settings) -> list[Resolver]:
    """The operator's entries come first, and replace built-in ones of the same name."""
    table = settings.table("resolver")
    own = _read(Path(table["registry"])) if table.get("registry") else []
    if base := table.get("openurl"):
        template = f"{base}{'&' if '?' in base else '?'}{{id}}"
        about = "The library's link resolver"
        own.append(Resolver("openurl", about, ["openurl"], "^openurl:", template, REDIRECT))
    for resolver in own:
        _check(resolver)
    built_in = json.loads(files(__package__).joinpath("resolvers.json").read_bytes())
    replaced = {resolver.name for resolver in own}
    return own + [Resolver(**entry) for entry in built_in if entry["name"] not in replaced]


def _read(path: Path) -> list[Resolver]:
    try:
        entries = _Entry(many=True).load(json.loads(path.read_bytes()))
    except (OSError, ValueError, ValidationError) as error:
        raise BadInputError("bad-setting", f"Cannot read the registry {path}: {error}") from error
    return [Resolver(**entry) for entry in entries]


def _check(resolver: Resolver) -> None:
    where = f"The resolver {resolver.name!r}"
    if not _FIXED_HOST.fullmatch(resolver.template):
        message = f"{where} needs a template of the form https://HOST/…{{id}}."
        raise BadInputError("bad-setting", message)
    try:
        re.compile(resolver.pattern)
    except re.error as error:
        raise BadInputError("bad-setting", f"{where} has a bad pattern: {error}.") from error
