"""Which tasks there are, and what `[curation]` in eck.toml says about them."""

import ast
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from eck_curation.record import Json
from eck_curation.task import Properties, Status
from eck_shared.errors import BadInputError, UnprocessableError
from eck_shared.settings import Settings

_BUNDLED = {
    "noop": ("simple:Noop", "Do nothing"),
    "profileformats": ("formats:ProfileFormats", "Count file formats"),
    "requiredmetadata": ("simple:RequiredMetadata", "Check for required fields"),
    "basiclinks": ("links:BasicLinks", "Check links to pages and media"),
    "checklinks": ("links:AllLinks", "Check links in all fields"),
    "vocabularies": ("vocabularies:Vocabularies", "Look up linked vocabularies"),
    "vscan": ("virus_scan:VirusScan", "Scan files for viruses"),
    "fixity": ("fixity:Fixity", "Verify stored files"),
    "map-items": ("map_items:MapItems", "Map into sets by the configured rules"),
    "translate": ("translate:Translate", "Translate fields"),
    "webservice": ("web_service:WebService", "Ask a metadata service"),
}
_NEED_SETTINGS = ("translate", "webservice")
_FORMER_NAMES = {"formatprofiler": "profileformats"}
_STATUS_LABELS = {
    Status.NOTASK: "Unknown Task",
    Status.UNSET: "No Status Set",
    Status.ERROR: "Error",
    Status.SUCCESS: "Success",
    Status.FAIL: "Fail",
    Status.SKIP: "Skip",
}


@dataclass(frozen=True)
class Entry:
    name: str
    code: str  # `module:name`, or the path of a script
    label: str
    properties: Properties


class Catalogue:
    def __init__(self, settings: Settings) -> None:
        self._given = settings.table("curation")
        self.options = Properties("[curation]", dict(_flattened(self._given)))
        self._properties = dict(_flattened(self._table("tasks")))

    def find(self, name: str) -> Entry | None:
        """`thumb.force` is the task `thumb`, with the properties of `thumb.force` laid over."""
        if (enabled := self.options.names("enabled")) and name not in enabled:
            return None
        steps, values = name.split("."), dict[str, Any]()
        for depth in range(1, len(steps) + 1):
            prefix = ".".join(steps[:depth]) + "."
            own = {k[len(prefix) :]: v for k, v in self._properties.items() if k.startswith(prefix)}
            values |= own
        uses = str(values.get("use", _FORMER_NAMES.get(steps[0], steps[0])))
        is_profile = len(steps) > 1
        if uses not in self._known or (not own and (is_profile or uses in _NEED_SETTINGS)):
            return None
        code, label = self._known[uses]
        label = own.get("label", label if name == uses else name)
        return Entry(name, code, str(label), Properties(name, values))

    def require(self, names: list[str]) -> None:
        if unknown := [name for name in names if not self.find(name)]:
            raise UnprocessableError("no-such-task", f"There is no task {unknown[0]!r}.")

    def status_label(self, code: int) -> str:
        labels = {str(int(status)): label for status, label in _STATUS_LABELS.items()}
        labels |= self._table("status_labels")
        return str(labels.get(str(code)) or labels.get("other", "Invalid Status"))

    def people(self, group: str) -> list[str]:
        return self.options.names(f"people.{group}")

    def provider_of(self, email: str) -> str | None:
        groups = (name for name in self._table("people"))
        return next((n for n in groups if email.lower() in map(str.lower, self.people(n))), None)

    def to_json(self) -> Json:
        """Without configured groups, one group holds every task."""
        names = list(dict.fromkeys([*self._known, *self._table("tasks")]))
        groups = [
            {
                "name": name,
                "label": self.options.text(f"groups.{name}.label", name),
                "tasks": self._listed(self.options.names(f"groups.{name}.tasks")),
            }
            for name in self._table("groups")
        ]
        return {
            "groups": groups or [{"name": "all", "label": "Tasks", "tasks": self._listed(names)}],
            "statuses": {int(code): self.status_label(code) for code in Status},
        }

    def _listed(self, names: list[str]) -> list[Json]:
        return [{"name": e.name, "label": e.label} for e in map(self.find, names) if e]

    def _table(self, name: str) -> dict[str, Any]:
        if not isinstance(table := self._given.get(name, {}), dict):
            raise self.options.fault(name, "must be a table")
        return table

    @cached_property
    def _known(self) -> dict[str, tuple[str, str]]:
        """The code and label of each implementation. None of it is run here."""
        root = "eck_curation.tasks"
        bundled = {name: (f"{root}.{code}", label) for name, (code, label) in _BUNDLED.items()}
        folder = self.options.text("scripts")
        return bundled | _installed() | (_scripts(Path(folder).resolve()) if folder else {})


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


@cache
def _installed() -> dict[str, tuple[str, str]]:
    return {point.name: (point.value, point.name) for point in entry_points(group="eck.tasks")}


def _scripts(folder: Path) -> dict[str, tuple[str, str]]:
    if not folder.is_dir():
        raise BadInputError("bad-setting", "The folder that curation.scripts names is missing.")
    paths = sorted(path for path in folder.glob("[!_.]*.py") if path.is_file())
    return {path.stem: (str(path), _first_line(path) or path.stem) for path in paths}


def _first_line(script: Path) -> str:
    with suppress(OSError, SyntaxError, ValueError):
        docstring = ast.get_docstring(ast.parse(script.read_bytes())) or ""
        return docstring.partition("\n")[0].rstrip(".")
    return ""


def refuse_if_others_can_write(script: Path) -> None:
    """A script runs with all of ECK's rights."""
    for path in (script.parent, script):
        facts = path.stat()
        if facts.st_mode & (stat.S_IWGRP | stat.S_IWOTH) or facts.st_uid not in (0, os.getuid()):
            message = (
                f"The script is not run, as others than the operator can write to {path.name}. "
                "It must belong to ECK's user or to root, and needs chmod go-w."
            )
            raise BadInputError("unsafe-script", message)
