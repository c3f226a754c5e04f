"""What is known of each record at Europeana, and the provider's decisions on it."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum

import sqlalchemy as sa

from eck_aggregator.enrichment import additions
from eck_aggregator.europeana import Answer
from eck_aggregator.named_configs import Key
from eck_aggregator.steps import Json
from eck_aggregator.tables import enrichments, links, publications
from eck_shared import clock
from eck_shared.db import Row, upsert
from eck_shared.errors import NotFoundError


class State(StrEnum):
    WAITING = "waiting"
    ACCEPTED = "accepted"
    DECLINED = "declined"


DECISIONS = {"accept": State.ACCEPTED, "decline": State.DECLINED, "undo": State.WAITING}
EVERY_FIELD = "*"
IS_PUBLISHED = publications.c.europeana_id.is_not(None)


def get_link(connection: sa.Connection, own: Key) -> Json:
    if row := connection.execute(sa.select(links).filter_by(**own)).first():
        return row._asdict()
    message = f"{own['provider']}/{own['set_code']} has not been given its dataset at Europeana."
    raise NotFoundError("no-such-link", message)


def in_set(own: Key) -> sa.ColumnElement[bool]:
    return sa.and_(*(publications.c[name] == value for name, value in own.items()))


def of_set(own: Key, *conditions: sa.ColumnElement[bool]) -> sa.ColumnElement[bool]:
    """A condition on `enrichments`, given some on `publications`."""
    records = sa.select(publications.c.id).where(in_set(own), *conditions)
    return enrichments.c.publication_id.in_(records)


def note_live(
    connection: sa.Connection, own: Key, local_ids: dict[str, str], readback: str
) -> None:
    if local_ids:
        insert = upsert(connection, publications)
        again = {name: insert.excluded[name] for name in ("local_id", "live_in")}
        connection.execute(
            insert.on_conflict_do_update(index_elements=[*own, "record"], set_=again),
            [own | {"record": k, "local_id": v, "live_in": readback} for k, v in local_ids.items()],
        )


def matching(connection: sa.Connection, own: Key, europeana_id: str) -> Row | None:
    """If a withdrawn record had the same id there, the live one is meant."""
    query = sa.select(publications).filter_by(**own, local_id=europeana_id.rpartition("/")[2])
    return connection.execute(query.order_by(publications.c.live_in.desc().nulls_last())).first()


def note_found(
    connection: sa.Connection, own: Key, row: Row, answer: Answer, readback: str
) -> None:
    values: Json = {"found_in": readback}
    if answer.status == 200:
        record = answer.content
        values |= additions.tiers(record) | {"europeana_id": record["about"], "etag": answer.etag}
        values["enrichment_record"] = additions.enrichment_record(record)
        _keep_additions(connection, row.id, record, get_link(connection, own)["rules"])
    connection.execute(publications.update().filter_by(id=row.id).values(values))


def _keep_additions(
    connection: sa.Connection, owner: int, record: Json, rules: dict[str, str]
) -> None:
    """Decided enrichments stay when Europeana drops them, so they are not asked about twice."""
    rows = connection.execute(sa.select(enrichments).filter_by(publication_id=owner))
    known = {(row.field, row.value, row.lang): row for row in rows}
    for added in additions.additions(record):
        if row := known.pop((added.field, added.value, added.lang), None):
            connection.execute(enrichments.update().filter_by(id=row.id).values(added._asdict()))
            continue
        rule = rules.get(added.field, rules.get(EVERY_FIELD, "ask"))
        state = DECISIONS.get(rule, State.WAITING)
        new = {"publication_id": owner, "origin": record["about"], "found": clock.now()}
        new |= {"state": state, "decided_by": None if state == State.WAITING else "rule"}
        connection.execute(enrichments.insert().values(added._asdict() | new))
    dropped = [row.id for row in known.values() if row.state == State.WAITING]
    connection.execute(enrichments.delete().where(enrichments.c.id.in_(dropped)))


def conclude(connection: sa.Connection, own: Key, readback: str) -> None:
    """Forget what this readback did not find. Call it only after the whole list was read."""
    mine, missed = publications.update().where(in_set(own)), publications.c.found_in != readback
    waiting = enrichments.c.state == State.WAITING
    connection.execute(enrichments.delete().where(of_set(own, missed), waiting))
    unknown = dict.fromkeys(("europeana_id", "etag", "content_tier", "metadata_tier"))
    connection.execute(mine.where(missed).values(**unknown, enrichment_record=None))
    connection.execute(mine.where(publications.c.live_in != readback).values(live_in=None))
    connection.execute(links.update().filter_by(**own).values(last_read=clock.now()))


def decide(
    connection: sa.Connection, decision: str, by: str, conditions: Sequence[sa.ColumnElement[bool]]
) -> int:
    state = DECISIONS[decision]
    change = enrichments.update().where(enrichments.c.state != state, *conditions)
    decided_by = None if state == State.WAITING else by
    return connection.execute(change.values(state=state, decided_by=decided_by)).rowcount


def apply_rules(connection: sa.Connection, own: Key, rules: Json) -> None:
    """Decide the waiting enrichments by the rules. No earlier decision is changed."""
    for name, rule in rules.items():
        field = enrichments.c.field
        covered = field.not_in(rules) if name == EVERY_FIELD else field == name
        if rule in DECISIONS:
            waiting = enrichments.c.state == State.WAITING
            decide(connection, rule, "rule", [of_set(own), covered, waiting])


def counts(connection: sa.Connection, own: Key) -> Json:
    is_live = publications.c.live_in.is_not(None)
    tiers = {"content": Counter[str](), "metadata": Counter[str]()}
    found: Json = {"published": 0, "missing": 0, "lingering": 0}
    kinds = (IS_PUBLISHED, is_live, publications.c.content_tier, publications.c.metadata_tier)
    groups = sa.select(*kinds, sa.func.count()).where(in_set(own)).group_by(*kinds)
    for published, live, content, metadata, number in connection.execute(groups):
        found["published"] += number * published
        found["missing"] += number * (live and not published)
        found["lingering"] += number * (published and not live)
        for name, tier in (("content", content), ("metadata", metadata)):
            tiers[name].update({} if tier is None else {str(tier): number})
    by_field = sa.select(enrichments.c.field, enrichments.c.state, sa.func.count())
    by_field = by_field.where(of_set(own)).group_by(enrichments.c.field, enrichments.c.state)
    fields: dict[str, dict[str, int]] = {}
    for field, state, number in connection.execute(by_field):
        fields.setdefault(field, dict.fromkeys(map(str, State), 0))[state] = number
    found |= {str(state): sum(each[state] for each in fields.values()) for state in State}
    found |= {f"{name}_tiers": dict(each) for name, each in tiers.items()}
    return found | {"fields": fields}
