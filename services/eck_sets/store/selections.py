"""Selections: CQL queries over a set's fields, findings and tiers, and the saved ones."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import sqlalchemy as sa

from eck_profiles.model.findings import Level
from eck_profiles.model.flat_fields import FIELDS
from eck_sets.store.record_store import RecordState, records
from eck_sets.store.sets import sets
from eck_sets.store.tables import feed, search, selections, versions
from eck_sets.store.versions import is_version
from eck_shared.db import Condition, cql, save_rows
from eck_shared.db.word_index import FullText
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.http import Params

_IS_LIVE = records.c.live_digest.is_not(None)
_TO_COMMIT = records.c.next_version.is_not(None)
CHANGES = {
    "new": records.c.next_digest.is_not(None) & ~_IS_LIVE,
    "changed": records.c.next_digest.is_not(None) & _IS_LIVE,
    "withdrawn": _TO_COMMIT & records.c.next_digest.is_(None) & _IS_LIVE,
}
_STATES = {state.value: records.c.state == state for state in RecordState}


def selected(connection: sa.Connection, query: str | None) -> Condition:
    """A condition on `records`."""
    return cql.condition_of(query, _indexes(connection.dialect.name)) if query else sa.true()


def asked_for(connection: sa.Connection, set_id: int, params: Params) -> str | None:
    """The checked CQL query for a request's `selection` and `query` together."""
    name, query = params.get("selection"), params.get("query")
    parts = [saved_selections(connection, set_id).get(name)] if name else []
    if parts == [None]:
        raise NotFoundError("no-such-selection", f"The set has no selection {name!r}.")
    selected(connection, query)
    return " and ".join(f"({part})" for part in (*parts, query) if part) or None


def saved_selections(connection: sa.Connection, set_id: int) -> dict[str, str]:
    query = sa.select(selections.c.name, selections.c.query).filter_by(set_id=set_id)
    return dict(connection.execute(query.order_by(selections.c.name)).all())


def save_selection(connection: sa.Connection, set_id: int, name: str, query: str) -> None:
    if len(name) > 100:
        raise BadInputError("bad-name", "A selection's name can have 100 characters.")
    selected(connection, query)
    save_rows(connection, selections, {"set_id": set_id, "name": name, "query": query})


def delete_selection(connection: sa.Connection, set_id: int, name: str) -> None:
    if not connection.execute(selections.delete().filter_by(set_id=set_id, name=name)).rowcount:
        raise NotFoundError("no-such-selection", f"The set has no selection {name!r}.")


@cache
def _indexes(dialect: str) -> dict[str, cql.Index]:
    words = _in_search(FullText(search, dialect))
    return dict.fromkeys((cql.ANYWHERE, *map(str.lower, FIELDS.values())), words) | {
        "id": cql.text_index(records.c.key),
        "pid": cql.text_index(records.c.persistent_id),
        "file": cql.text_index(records.c.file),
        "state": cql.choice_index(
            _STATES | {"accepted": _STATES["valid"], "rejected": _STATES["error"]}
        ),
        "live": cql.choice_index({"yes": _IS_LIVE, "no": ~_IS_LIVE}),
        "change": cql.choice_index(CHANGES | {"none": ~sa.or_(*CHANGES.values())}),
        "finding": _finding,
        "job": _job,
        "commit": _commit,
        "set": _mapped_into,
        "level": cql.choice_index(
            {level.value: records.c.causes.contains(f" {level}:") for level in Level}
        ),
        "contenttier": cql.ordered_index(records.c.content_tier, list("01234").index),
        "metadatatier": cql.ordered_index(records.c.metadata_tier, _metadata_tier),
        "updated": cql.ordered_index(records.c.updated, _moment),
        "year": _in_search(_year),
    }


def _in_search(index: cql.Index) -> cql.Index:
    return lambda clause: records.c.id.in_(sa.select(search.c.record_id).where(index(clause)))


def _finding(clause: cql.Clause) -> Condition:
    if clause.relation not in ("=", "==", "any", "all"):
        raise clause.unsupported()
    codes = clause.literal.split()
    each = [records.c.causes.contains(f":{code} ", autoescape=True) for code in codes]
    return sa.and_(sa.true(), *each) if clause.relation == "all" else sa.or_(sa.false(), *each)


def _job(clause: cql.Clause) -> Condition:
    """The records whose working version a job made."""
    made = cql.text_index(versions.c.job_id)(clause)
    return sa.exists().where(is_version(records.c.id, records.c.version), made).correlate(records)


def _commit(clause: cql.Clause) -> Condition:
    """The records that a commit changed."""
    changed = cql.ordered_index(feed.c.commit_id, _whole_number)(clause)
    return records.c.id.in_(sa.select(feed.c.record_id).where(changed))


def _mapped_into(clause: cql.Clause) -> Condition:
    named = cql.text_index(sets.c.provider + "/" + sets.c.code)(clause)
    listed = records.c.shown_in.contains(" " + sa.cast(sets.c.id, sa.Text) + " ")
    return (records.c.shown_in != "") & sa.exists().where(named, listed).correlate(records)


def _year(clause: cql.Clause) -> Condition:
    """A record matches if any year of its dating does."""

    def compare(column: sa.Column[int], relation: str) -> Condition:
        return cql.ordered_index(column, _whole_number)(replace(clause, relation=relation))

    if clause.relation in ("=", "=="):
        return compare(search.c.first_year, "<=") & compare(search.c.last_year, ">=")
    if clause.relation not in ("<", "<=", ">", ">="):
        raise clause.unsupported()
    column = search.c.first_year if "<" in clause.relation else search.c.last_year
    return compare(column, clause.relation)


def _whole_number(text: str) -> int:
    if not re.fullmatch(r"-?[0-9]{1,9}", text):
        raise ValueError(text)
    return int(text)


def _metadata_tier(text: str) -> str:
    tiers = ["0", "A", "B", "C"]
    return tiers[tiers.index(text.upper())]


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    if not 1 < moment.year < 9999:
        raise ValueError(text)
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
