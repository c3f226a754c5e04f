"""What a museum should know before it commits: rights, changed fields, and idle settings."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping

import sqlalchemy as sa

from eck_profiles.model.findings import Finding
from eck_profiles.reports.rights import MOST_WORDINGS, RightsSummary
from eck_profiles.reports.summary import MOST_LISTED, Example, Summary
from eck_profiles.reports.unmatched import unmatched
from eck_sets.store.field_names import names
from eck_sets.store.record_store import CONCERNED, OPENS, records
from eck_sets.store.sets import RecordSet
from eck_sets.store.tables import reviews, traits
from eck_sets.store.traits import AtCommit, Kind, heaviest
from eck_shared.db import Json

HELD_BACK, WITHHELD = "held_back", "withheld"  # the concerns

Counts = Mapping[str, int]  # a set's tallies

_MOST_LISTED = 1000
_EXAMPLES = 5
_RULE = re.compile(r"(rule \d+) (?:reads (.*)|tests (.*?) for ['\"].*)", re.DOTALL)
_IN_USE = traits.c.records > 0


def rights(connection: sa.Connection, set_id: int, counts: Counts) -> RightsSummary:
    summary = _wordings(connection, set_id, Kind.WORDING)
    for row in heaviest(connection, set_id, Kind.STATEMENT, _MOST_LISTED):
        source, _, statement = row.text.partition(" ")
        summary.by_statement[statement, source] = row.records
    summary.unlisted = counts.get("wordings", 0) - summary.by_wording.total()
    return summary


def _wordings(connection: sa.Connection, set_id: int, kind: Kind) -> RightsSummary:
    rows = heaviest(connection, set_id, kind, MOST_WORDINGS)
    return RightsSummary(
        by_wording=Counter({row.text: row.records for row in rows}),
        waiting=Counter({row.text: row.failing for row in rows}),
    )


def list_private_fields(connection: sa.Connection, set_id: int, summary: Summary) -> None:
    """The summary's few example records need not have them all."""
    groups = {group.code: group for group in summary.causes}
    for row in heaviest(connection, set_id, Kind.PRIVATE, MOST_LISTED, _IN_USE):
        code, message, fix, path = json.loads(row.text)
        if group := groups.get(code):
            unplaced = Example(message, fix, None, "", 0, path)
            group.wordings.setdefault(message, unplaced).records = row.records


def idle_settings(
    connection: sa.Connection, set_id: int, counts: Counts, stated: RightsSummary
) -> list[Finding]:
    """Nothing is known of what outdated records match."""
    never = traits.c.failing == traits.c.records
    idle = sorted(
        heaviest(connection, set_id, Kind.SETTING, _MOST_LISTED, never), key=lambda row: row.number
    )
    if not idle or counts.get("outdated"):
        return []
    paths = [row.text for row in heaviest(connection, set_id, Kind.FIELD, _MOST_LISTED, _IN_USE)]
    said = [*stated.by_wording, *(statement for statement, _ in stated.by_statement)]
    return list(unmatched({row.text: False for row in idle}, paths, said))


def changed_fields(connection: sa.Connection, record_set: RecordSet, counts: Counts) -> Json:
    """A field that only rejected records had at the last commit is new again once one is mended."""
    if not record_set.live_commit or is_reviewed(connection, record_set.id) is False:
        return {"new": [], "gone": []}
    never_accepted = (traits.c.at_commit == AtCommit.REJECTED) & (
        traits.c.records > traits.c.failing
    )
    is_new = (traits.c.at_commit == AtCommit.NONE) | never_accepted
    new = heaviest(connection, record_set.id, Kind.FIELD, _MOST_LISTED, _IN_USE, is_new)
    gone = heaviest(connection, record_set.id, Kind.FIELD, _MOST_LISTED, ~_IN_USE)
    if counts.get("outdated"):  # which may still have them
        gone = []
    named = list(_paths_named(connection, record_set)) if gone else []
    return {
        "new": [
            {"path": row.text, "records": row.records}
            for row in sorted(new, key=lambda row: (-row.records, row.text))
        ],
        "gone": [
            {"path": field, "named_by": [*{by: 0 for by, path in named if names(path, field)}]}
            for field in sorted(row.text for row in gone)
        ],
    }


def _paths_named(connection: sa.Connection, record_set: RecordSet) -> Iterator[tuple[str, str]]:
    """Each setting or rule, with a path that it names."""
    for option in ("hide", "publish"):
        yield from ((f"--{option} {path}", path) for path in record_set.options.get(option, ()))
    used = heaviest(connection, record_set.id, Kind.SETTING, _MOST_LISTED)
    rules = filter(None, (_RULE.fullmatch(row.text) for row in used))
    for rule in sorted(rules, key=lambda rule: (len(rule[1]), rule[1])):
        yield rule[1], rule[2] or rule[3] or ""


def more_open(connection: sa.Connection, set_id: int, counts: Counts) -> Json:
    changes: list[Json] = []
    for name, count in Counter(counts).most_common():
        if name.startswith(OPENS):
            opening = name.removeprefix(OPENS)
            first = sa.select(records.c.key).filter_by(set_id=set_id, opening=opening)
            example = connection.scalar(first.order_by(records.c.id).limit(1))
            changes.append(change(opening, count, example))
    return {"records": sum(each["records"] for each in changes), "changes": changes}


def change(opening: str, count: int, example: str | None) -> Json:
    was, now = opening.split(" ")
    return {"from": was, "to": now, "records": count, "example": example}


def is_reviewed(connection: sa.Connection, set_id: int) -> bool | None:
    """None for a set that the first release never held."""
    done: bool | None = connection.scalar(sa.select(reviews.c.done).filter_by(set_id=set_id))
    return done


def outdated(connection: sa.Connection, set_id: int, counts: Counts) -> Json | None:
    if not counts.get("outdated"):
        return None
    concerns = {r.text: r.records for r in heaviest(connection, set_id, Kind.CONCERN, _MOST_LISTED)}
    concerned = sa.select(records.c.key).filter_by(set_id=set_id).where(CONCERNED)
    return {
        "records": counts["outdated"],
        HELD_BACK: concerns.get(HELD_BACK, 0),
        WITHHELD: concerns.get(WITHHELD, 0),
        "wordings": _wordings(connection, set_id, Kind.COMING_WORDING).to_json()["wordings"],
        "examples": list(connection.scalars(concerned.order_by(records.c.id).limit(_EXAMPLES))),
        "reviewed": bool(is_reviewed(connection, set_id)),
    }
