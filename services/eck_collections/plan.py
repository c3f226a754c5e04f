"""Settles, before anything changes, which sets a run reads and which it maps into."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from eck_collections.mapping_file import MappingFile
from eck_collections.messages import Messages
from eck_shared.errors import UnprocessableError

OPERATIONS = ("unmapped", "mapped", "reversed", "reversed-mapped")
BY_RULES = ("mapped", "reversed-mapped")


@dataclass
class Plan:
    """It is stored with its job, so it holds plain data. Sets go by `provider/set`."""

    operation: str
    dry_run: bool
    sources: list[str]
    destinations: list[str]  # for `reversed`, the sets that it may unmap from
    fields: list[str] = field(default_factory=list)  # the primary first
    targets: dict[str, list[str]] = field(default_factory=dict)
    query: str = "state <> deleted"

    @property
    def adds(self) -> bool:
        return not self.operation.startswith("reversed")

    def keep_to_record(self, key: str) -> None:
        literal = re.sub(r'[\\"*?^]', r"\\\g<0>", key)
        self.query += f' and id == "{literal}"'


class Planner:
    """`sets` are all that the caller may write to, as the Set Manager lists them."""

    def __init__(self, sets: Sequence[dict[str, Any]], messages: Messages) -> None:
        self._all = [f"{each['provider']}/{each['code']}" for each in sets]
        aliases = {each["alias"]: handle for each, handle in zip(sets, self._all, strict=True)}
        self._handles = aliases | {handle: handle for handle in self._all}
        self._messages = messages

    def by_hand(
        self, operation: str, dry_run: bool, sources: list[str], destinations: list[str]
    ) -> Plan:
        if not destinations and (operation == "unmapped" or sources):
            condition = " with a source" if sources else ""
            raise _refusal(f"{operation} needs a destination (-d){condition}")
        found = self._existing(destinations, "destination") if destinations else self._all
        plan = Plan(operation, dry_run, self._sources(sources), found)
        if operation == "reversed":
            plan.query = "set = *"
        return plan

    def by_rules(
        self, operation: str, dry_run: bool, sources: list[str], file: MappingFile
    ) -> Plan:
        named = [handle for handles in file.targets.values() for handle in handles]
        found = self._existing(named, "target", in_file=True)
        targets = {
            value: list(dict.fromkeys(self._handles[h] for h in handles if h in self._handles))
            for value, handles in file.targets.items()
        }
        chosen = self._sources(sources or file.sources, in_file=not sources)
        fields = [name for name in (file.primary, file.secondary) if name]
        return Plan(operation, dry_run, chosen, found, fields, targets)

    def automatic(self, operation: str, dry_run: bool, sets: list[str], file: MappingFile) -> Plan:
        """The operator's file may map between providers, so only its own sources count."""
        plan = self.by_rules(operation, dry_run, [], file)
        if sets:
            wanted = {self._handles.get(name) for name in sets}
            plan.sources = [source for source in plan.sources if source in wanted]
        return plan

    def _sources(self, named: list[str], in_file: bool = False) -> list[str]:
        if named:
            return self._existing(named, "source", in_file)
        self._messages.warn("No source is named, so all records are looked at.")
        return self._all

    def _existing(self, named: Iterable[str], role: str, in_file: bool = False) -> list[str]:
        """Raises if no name is valid, since an empty list would be taken for all sets."""
        found = []
        for name in dict.fromkeys(named):
            if name in self._handles:
                found.append(self._handles[name])
            elif in_file:
                self._messages.warn(f"The {role} {name} in the mapping file was not found.")
            else:
                self._messages.error(f"The {role} {name} is no set that you may write to.")
        if not found:
            listed = ", ".join(dict.fromkeys(named))[:500]
            raise _refusal(f"There is no valid {role} among: {listed}")
        return list(dict.fromkeys(found))


def _refusal(reason: str) -> UnprocessableError:
    return UnprocessableError("nothing-to-map", f"{reason}.")
