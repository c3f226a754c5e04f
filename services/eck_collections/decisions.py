"""What a plan does with one record."""

from typing import Any

from eck_collections.mapping_file import comparable
from eck_collections.messages import Messages
from eck_collections.plan import BY_RULES, Plan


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
