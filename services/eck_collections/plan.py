"""Settles which sets a run reads and which it maps into, and what it does with each record."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from eck_collections.mapping_file import MappingFile, comparable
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


def sets_to_change(plan: Plan, owner: str, record: dict[str, Any], messages: Messages) -> list[str]:
    """The sets to map the record into, or to unmap it from."""
    item, shown_in = f"Record ({owner} | {record['id']})", record.get("shown_in", [])
    if plan.operation in BY_RULES:
        wanted = _by_rules(plan, item, record, messages)
    else:
        wanted = plan.destinations if plan.adds else [s for s in shown_in if s in plan.destinations]
    changes = []
    for target in wanted:
        if target == owner:
            messages.info(f"{item} is owned by {target}, which is left alone.")
        elif plan.adds and target in shown_in:
            messages.warn(f"{item} is already in {target}.")
        elif not plan.adds and target not in shown_in:
            messages.info(f"{item} is not mapped into {target}.")
        else:
            messages.info(f"{item} {'mapped into' if plan.adds else 'unmapped from'} {target}.")
            changes.append(target)
    return changes


def _by_rules(plan: Plan, item: str, record: dict[str, Any], messages: Messages) -> list[str]:
    """The secondary field counts only if the primary is empty, not if it lacks a rule."""
    fields = {name.casefold(): values for name, values in record.get("fields", {}).items()}
    for name in plan.fields:
        if values := _texts(fields.get(name.casefold(), [])):
            break
    else:
        messages.warn(f"{item} has no value in {' or '.join(plan.fields)}.")
        return []
    if not any(value in plan.targets for value in values):
        messages.warn(f"{item}: no rule has {' or '.join(map(repr, values[:10]))} ({name}).")
    return list(dict.fromkeys(target for value in values for target in plan.targets.get(value, ())))


def _texts(values: list[dict[str, Any]]) -> list[str]:
    texts = (
        comparable(text) for each in values for text in (each["value"], *each.get("labels", ()))
    )
    return list(dict.fromkeys(filter(None, texts)))
