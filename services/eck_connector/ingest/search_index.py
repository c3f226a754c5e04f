"""What can be found of entities, representations and files, and finding it with CQL."""

import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cache
from typing import NamedTuple

import sqlalchemy as sa

from eck_connector.ingest.description import OTHER_TEXT, fields_in
from eck_connector.model import DESCRIPTIVE, SOURCE, Entity
from eck_connector.store.entities import Head, Version, entities, find_heads, version_of
from eck_connector.store.tables import indexed, search
from eck_profiles.model import Options
from eck_profiles.model.flat_fields import FIELDS
from eck_shared.db import Json, save_rows
from eck_shared.db.cql import ANYWHERE, Index, condition_of, ordered_index, text_index
from eck_shared.db.word_index import FullText
from eck_shared.db.words import words_of

ENTITIES, REPRESENTATIONS, FILES = "entities", "representations", "files"
_NO_FACTS = dict.fromkeys(("representation", "filename", "mimetype", "size", "sha256"))


class Hit(NamedTuple):
    version: Version
    representation: str
    id: str


def searchable(entity: Entity, options: Options) -> Iterator[Json]:
    """Rows for `index`. Making them takes time, so do it outside a transaction."""

    def row(kind: str, own_id: str, fields: dict[str, list[str]], **facts: object) -> Json:
        fields[OTHER_TEXT] = [own_id, *fields.get(OTHER_TEXT, ())]
        return _NO_FACTS | facts | {"kind": kind, "id": own_id, "words": words_of(fields)}

    fields = fields_in(entity.records.get(DESCRIPTIVE), options)
    fields.setdefault("dc.identifier", []).extend([entity.id, *(v for _, v in entity.other_ids)])
    yield row(ENTITIES, entity.id, fields)
    for each in entity.representations:
        fields = fields_in(each.records.get(SOURCE), options)
        fields.setdefault("dc.title", []).extend(filter(None, [each.title]))
        fields.setdefault("dc.identifier", []).append(each.id)
        yield row(REPRESENTATIONS, each.id, fields, representation=each.id)
    for each, file in {file.id: (each, file) for each, file in entity.files}.values():
        fields = {"dc.title": [file.name], "dc.identifier": [file.id]}
        fields["dc.format"] = [file.mime_type or ""]
        facts = {"mimetype": file.mime_type, "size": file.size, "sha256": file.sha256}
        yield row(FILES, file.id, fields, representation=each.id, filename=file.name, **facts)


def index(connection: sa.Connection, head: Head, rows: list[Json], shown: Entity | None) -> None:
    """`shown` is what a search gives in the place of the stored entity."""
    save_rows(connection, indexed, {"entity": head.number, "shown": shown and asdict(shown)})
    connection.execute(search.delete().filter_by(entity=head.number))
    owner = {"entity": head.number, "provider": head.provider}
    connection.execute(search.insert(), [row | owner for row in rows])


@cache
def indexes(kind: str, dialect: str) -> dict[str, Index]:
    described = ("dc.title", "dc.identifier", "dc.format") if kind == FILES else FIELDS.values()
    words: Index = FullText(search, dialect)
    found = dict.fromkeys((ANYWHERE, *map(str.lower, described)), words)
    found |= dict.fromkeys(("id", "rec.id", "rec.identifier"), text_index(search.c.id))
    found["entity"] = text_index(entities.c.id)
    found["set"] = text_index(entities.c.set_code)
    found["version"] = ordered_index(entities.c.version, _count)
    if kind == FILES:
        names = ("representation", "filename", "mimetype", "sha256")
        found |= {name: text_index(search.c[name]) for name in names}
        found["size"] = ordered_index(search.c.size, _count)
    return found | {f"scape.{name}": found[name] for name in found if "." not in name}


def _count(text: str) -> sa.ColumnElement[int]:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise ValueError(text)
    return sa.literal(int(text), sa.BigInteger)


def find(
    connection: sa.Connection, provider: str | None, kind: str, query: str, skip: int, limit: int
) -> tuple[int, list[Hit]]:
    """How many there are, and a page of them in the order in which their entities came."""
    wanted = [search.c.kind == kind, condition_of(query, indexes(kind, connection.dialect.name))]
    wanted += [search.c.provider == provider] if provider else []
    found = sa.select(search.c.entity, search.c.representation, search.c.id)
    found = found.join(entities).join(indexed).where(*wanted)
    total = connection.execute(found.with_only_columns(sa.func.count())).scalar_one()
    page = found.order_by(search.c.entity, search.c.number).offset(skip).limit(limit)

    @cache
    def newest(number: int) -> Version:
        stored = version_of(connection, find_heads(connection, number=number)[0])
        shown = connection.scalar(sa.select(indexed.c.shown).filter_by(entity=number))
        return replace(stored, entity=Entity.from_json(shown)) if shown else stored

    return total, [Hit(newest(row[0]), *row[1:]) for row in connection.execute(page).all()]
