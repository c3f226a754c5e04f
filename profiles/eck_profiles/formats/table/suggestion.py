"""Rules for a sheet that came without any.

They depend on the headings, and on values only for a column whose heading says nothing. A row is
read by the suggestion for that row alone, so it gives the same EDM whatever rows came with it.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from eck_profiles.documents.paths import quoted
from eck_profiles.formats.table import cells
from eck_profiles.formats.table.headings import (
    KEY,
    Meaning,
    is_about_others,
    names_people,
    recognised,
    starts_a_life,
)
from eck_profiles.formats.table.row import Headings, Row
from eck_profiles.values import rights
from eck_profiles.values.links import looks_like_url
from eck_profiles.values.media_types import EDM_TYPES, edm_type, guessed_mime_type
from eck_profiles.values.rights_wordings import names_metadata
from eck_profiles.values.text import plain

_LISTS = {"dc:creator", "dc:contributor", "dc:subject", "dc:type", "dc:language", "dc:format"}
_LISTS |= {"dcterms:medium", "dcterms:spatial", "dcterms:temporal", "object name"}
_LISTS |= {"edm:isShownBy", "edm:hasView"}
_MAKERS = (
    "artist;maker;creator;author;designer;manufacturer;photographer;painter;sculptor;printmaker;"
    "künstler;hersteller;urheber;fotograf;auteur;artiste;fabricant;vervaardiger;kunstenaar;"
)
_OF_A_FILE = ("edm:rights", "dc:rights", "dc:creator", "dc:description", "dcterms:created")
_OF_MEDIA = re.compile(r"media|image|photo|foto|bild|afbeelding")  # where a URL is a file's
_DEPICTED = "depicted;sitter;subject;dargestellt;représenté;afgebeeld"
_INVENTORY_NUMBER = re.compile(r"[A-Za-z]{1,6}[ ._/-]?\d[\w ./-]{0,30}|\d{4}\.\d+[\w.-]{0,20}")


class Layout(NamedTuple):
    """All that a suggestion depends on."""

    headings: Headings
    looks: tuple[tuple[int, str], ...] = ()  # columns known by their values, and what they hold
    joined: tuple[tuple[str, str, str, Headings], ...] = ()  # table, our column, theirs, headings


class Column(NamedTuple):
    path: str
    heading: str
    meaning: Meaning


class Suggestion(NamedTuple):
    key: str | None
    lines: tuple[str, ...]
    used: dict[str, str]  # what each source became


def layout_of(row: Row) -> Layout:
    looks = tuple(
        (column, holds)
        for column in _unknown_columns(row.headings)
        for text in cells.values(row.cells[column])[:1]
        if (holds := looks_like(text, column))
    )
    looks += tuple(
        (column, "edm:type")
        for column in _type_columns(row.headings)
        if cells.clean(row.cells[column]).upper() in EDM_TYPES
    )
    return Layout(row.headings, looks, tuple(part[:4] for part in row.joined))


@lru_cache(maxsize=256)
def _unknown_columns(headings: Headings) -> list[int]:
    return [
        column
        for column, name in enumerate(headings)
        if not (
            recognised(name) or is_about_others(name) or names_people(name) or names_metadata(name)
        )
    ]


@lru_cache(maxsize=256)
def _type_columns(headings: Headings) -> list[int]:
    """A column of kinds may hold Europeana's five words, unless another is meant for them."""
    held = [found and found.holds for found in map(recognised, headings)]
    kinds = [column for column, holds in enumerate(held) if holds == "dc:type"]
    return [] if "edm:type" in held else kinds


def looks_like(text: str, column: int) -> str | None:
    if column == 0 and _INVENTORY_NUMBER.fullmatch(text) and not guessed_mime_type(text):
        return KEY
    if text[:2].lower() in ("ht", "cc") and rights.is_accepted(rights.uri_of(text) or ""):
        return "edm:rights"
    if looks_like_url(text) and edm_type(guessed_mime_type(text)) in ("IMAGE", "SOUND", "VIDEO"):
        return "edm:isShownBy"
    return None


def alias_of(table: str) -> str:
    return re.sub(r"\W+", "_", table)


@lru_cache(maxsize=256)
def suggestion(layout: Layout) -> Suggestion:
    by_value = {column: Meaning(holds, 10**6) for column, holds in layout.looks}
    own = _Table(_columns(layout.headings, "", by_value), is_main=True)
    key = own.first(KEY)
    lines = [f"ID,{quoted(key.path)}"] if key else []
    tables = []
    for table, ours, theirs, headings in layout.joined:
        on = [ours] if plain(ours) == plain(theirs) else [ours, theirs]
        lines.append(",".join(map(quoted, ["JOIN", alias_of(table), table, *on])))
        tables.append((alias_of(table), _Table(_joined_columns(table, headings), is_main=False)))
    has_title = any(table.first("dc:title") for _, table in tables)
    lines += own.rules(has_title)
    typed = [layout.headings[column] for column, holds in layout.looks if holds == "edm:type"]
    for path in (quoted(" ".join(heading.split())) for heading in typed[:1]):
        lines.append(f"IF[{path},ONE OF,{';'.join(EDM_TYPES)},DO(COPY,{path},edm:type)]")
    for alias, other in tables:
        if inner := [f"  {line}" for line in other.rules(has_title=True)]:
            lines += [f"EACH,{alias},{{", *inner, "}"]
        own.used |= other.used
    return Suggestion(key.path if key else None, tuple(lines), own.used)


def _columns(headings: Headings, prefix: str, by_value: dict[int, Meaning]) -> list[Column]:
    """Each heading once. The commoner of two headings for one thing comes first."""
    found = {
        plain(heading): Column(prefix + " ".join(heading.split()), heading, meaning)
        for index, heading in enumerate(headings)
        if (meaning := recognised(heading) or by_value.get(index)) and "||" not in heading
        if not (meaning.holds == "begin" and starts_a_life(headings, index))
    }
    return sorted(found.values(), key=lambda column: column.meaning.rank)


def _joined_columns(table: str, headings: Headings) -> list[Column]:
    if is_about_others(table):
        return []
    columns = _columns(headings, f"{alias_of(table)}.", {})
    if _OF_MEDIA.search(table) and all(each.meaning.holds != "edm:isShownBy" for each in columns):
        file = Meaning("edm:isShownBy")
        return [c._replace(meaning=file) if plain(c.heading) == "url" else c for c in columns]
    return columns


class _Table:
    def __init__(self, columns: Sequence[Column], is_main: bool) -> None:
        self._columns, self._is_main = list(columns), is_main
        self.used: dict[str, str] = {}

    def first(self, holds: str) -> Column | None:
        return next((column for column in self._columns if column.meaning.holds == holds), None)

    def rules(self, has_title: bool) -> Iterator[str]:
        if not self._is_main and self.first("edm:isShownBy"):
            yield from self._images()
            return
        if not self._is_main and self.first("dc:creator"):  # its other columns are about them
            yield from self._makers()
            return
        keys = self._take(KEY)
        yield from (self._rule(column, "dc:identifier") for column in keys if self._is_main)
        yield from self._titles(has_title)
        yield from self._makers()
        yield from self._dates()
        yield from self._place()
        yield from self._media()
        for column in self._columns:
            if ":" in column.meaning.holds:
                yield self._rule(column, column.meaning.holds)
        yield from self._labelled()

    def _take(self, holds: str) -> list[Column]:
        taken = [column for column in self._columns if column.meaning.holds == holds]
        self._columns = [column for column in self._columns if column not in taken]
        return taken

    def _rule(self, column: Column, target: str, command: str | None = None) -> str:
        self.used.setdefault(column.path, target)
        is_list = column.meaning.holds in _LISTS and target != "dc:title"
        language = f"@{column.meaning.language}" if column.meaning.language else ""
        return (
            f"{command or ('LIST' if is_list else 'COPY')},{quoted(column.path)},{target}{language}"
        )

    def _titles(self, has_title: bool) -> Iterator[str]:
        """Without a title, a name or the object's name is what people know the object by."""
        titles, names, kinds = map(self._take, ("dc:title", "name", "object name"))
        if self._is_main and not (titles or has_title):
            titles = names or kinds[:1]
        yield from (self._rule(column, "dc:title") for column in titles)
        yield from (self._rule(column, "dc:type") for column in kinds)

    def _makers(self) -> Iterator[str]:
        makers, role = self._take("dc:creator"), self.first("role")
        if not makers:
            return
        life = {"rdaGr2:dateOfBirth": self.first("born"), "rdaGr2:dateOfDeath": self.first("died")}
        if any(life.values()):
            lines = list(self._block("AGENT", "dc:creator", {"skos:prefLabel": makers[0]} | life))
        else:
            lines = [self._rule(makers[0], "dc:creator")]
        lines += [self._rule(column, "dc:creator") for column in makers[1:]]
        if role is None or self._is_main:
            yield from lines
            return
        self.used[role.path] = "tells makers from people who are depicted"
        yield f"IF[{quoted(role.path)},ONE OF,{quoted(_MAKERS)},{{"
        yield from (f"  {line}" for line in lines)
        yield "}]"
        depicted = self._rule(makers[0], "dc:subject")
        yield f"ELSE IF[{quoted(role.path)},ONE OF,{quoted(_DEPICTED)},DO({depicted})]"

    def _dates(self) -> Iterator[str]:
        worded, begin, end = self._take("dcterms:created"), self.first("begin"), self.first("end")
        if begin and end:
            label = {"skos:prefLabel": worded.pop(0)} if worded else {}
            limits = {"edm:begin": begin, "edm:end": end}
            yield from self._block("TIMESPAN", "dcterms:created", label | limits)
        elif begin and not worded:
            worded = [begin]
        yield from (self._rule(column, "dcterms:created") for column in worded)

    def _place(self) -> Iterator[str]:
        name, north, east = map(self.first, ("dcterms:spatial", "latitude", "longitude"))
        if name and north and east:
            self._columns.remove(name)
            parts = {"skos:prefLabel": name, "wgs84_pos:lat": north, "wgs84_pos:long": east}
            yield from self._block("PLACE", "dcterms:spatial", parts)

    def _media(self) -> Iterator[str]:
        file, credit = self.first("edm:isShownBy"), self.first("image credit")
        if file and credit:
            self._columns.remove(file)
            self.used[file.path] = "edm:isShownBy"
            yield from self._block("MEDIA", quoted(file.path), {"dc:rights": credit})

    def _images(self) -> Iterator[str]:
        """In a table of images, a maker, a date or a licence is that of the row's file."""
        parts = {name: self.first(name) for name in _OF_A_FILE}
        parts["dc:rights"] = self.first("image credit") or parts["dc:rights"]
        for file in self._take("edm:isShownBy")[:1]:
            self.used[file.path] = "edm:isShownBy"
            yield from self._block("MEDIA", quoted(file.path), parts)
        for target in ("edm:object", "edm:isShownAt"):
            yield from (self._rule(column, target) for column in self._take(target))

    def _block(
        self, command: str, subject: str, parts: Mapping[str, Column | None]
    ) -> Iterator[str]:
        yield f"{command},{subject},{{"
        for target, column in parts.items():
            if column:
                self.used[column.path] = target if command == "MEDIA" else subject
                yield f"  {self._rule(column, target, 'COPY')}"
        yield "}"

    def _labelled(self) -> Iterator[str]:
        """A bare number or inscription would say nothing without its heading."""
        unit = self.first("unit")
        for holds, target in (("measure", "dcterms:extent"), ("inscription", "dc:description")):
            for column in self._take(holds):
                if re.search(r"[{}]", column.path):
                    continue
                self.used[column.path] = target
                label = re.sub(r"([\[\]\\])", r"\\\1", " ".join(column.heading.split()))
                text = f"{label[:1].upper()}{label[1:].replace('_', ' ')}: {{{column.path}}}"
                if unit and holds == "measure" and not column.meaning.unit:
                    self.used[unit.path] = target
                    text += f"[ {{{unit.path}}}]"
                yield f"TEMPLATE,{quoted(text)},{target}"


def note_rule(path: str) -> str | None:
    """A rule that publishes a column as a description, after its heading."""
    label = re.sub(r"([\[\]\\])", r"\\\1", path)
    return (
        None
        if re.search(r"[{}]", path)
        else f"TEMPLATE,{quoted(f'{label}: {{{path}}}')},dc:description"
    )
