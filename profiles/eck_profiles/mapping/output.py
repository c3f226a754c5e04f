"""The EDM that rules build, with each value where and how EDM wants it."""

import re
from collections.abc import Iterable

from eck_profiles.mapping.targets import ABOUT, Target
from eck_profiles.model import Entity, RecordBuilder, Resource, Value, literal, reference
from eck_profiles.model.builder import FILE_NAME
from eck_profiles.model.decisions import decided
from eck_profiles.model.defaults import MEDIA_PROPERTIES, default_rights, infer_type
from eck_profiles.model.edm_table import CHO, LINK, TIME_SPAN, WEB_RESOURCE
from eck_profiles.model.entities import Entities
from eck_profiles.model.findings import Place, warning_cause
from eck_profiles.model.licences import UNLICENSED
from eck_profiles.model.texts import origins_of
from eck_profiles.values import rights
from eck_profiles.values.dates import date_range, iso_date
from eck_profiles.values.languages import known_language
from eck_profiles.values.links import is_file_name, web_url
from eck_profiles.values.media_types import edm_type, guessed_mime_type

NOT_A_LINK = warning_cause(
    "mapping-link-unusable",
    "A value that has to be a web address is not one, so it is left out.",
    "Write the whole address, with http:// or https://. A TEMPLATE rule can add its start.",
)

_FIRST_WINS = ("edm:object", "edm:isShownAt")
_NO_LANGUAGE = re.compile(
    r"dc:(identifier|language)|edm:(type|pid|begin|end|ugc|dataProvider|provider)"
    r"|wgs84_pos:.*|rdaGr2:date.*|ebucore:.*"
)
_DATES = re.compile(r"edm:(begin|end)|rdaGr2:date.*")


class Output:
    """Goes on from whatever the builder holds."""

    def __init__(self, builder: RecordBuilder) -> None:
        self.edm, self._options, self._builder = builder.edm, builder.options, builder
        self._entities = Entities(self.edm)
        self.replaced_rights: list[Value] = []  # statements that a later rule took the place of
        self.file_rights: list[Value] = []  # words about all media files
        self.block: Resource | None = None  # the entity or media file that is being described
        self._own_files: list[Resource] = []
        self._unlicensed: list[tuple[Resource, Place]] = []
        self._has_thumbnail = self.edm.aggregation.states("edm:object")

    def put(self, target: Target, value: Value, at: Place) -> None:
        name = target.name
        if name in MEDIA_PROPERTIES and not self.block:
            self._put_file(name, value, at)
        elif name == "edm:rights":
            self._put_rights(value)
        elif target.shape.kind != LINK:
            self._state(self._holder(target), name, self._as_text(name, value), target.shape.most)
        elif url := self._builder.address(value.text, lambda: at):
            holder = self._holder(target)
            if not (name in _FIRST_WINS and holder.states(name)):
                self._state(holder, name, reference(url, *value.origins), target.shape.most)
        else:
            self._leave_out(value, at)

    def clear(self, target: Target) -> None:
        """What only this property pointed at goes too."""
        gone = {value.text for value in self._holder(target).properties.pop(target.name, [])}
        for resource in (self.edm.cho, self.edm.aggregation):
            gone -= {value.text for values in resource.properties.values() for value in values}
        self._entities.remove(gone)
        self._has_thumbnail = self.edm.aggregation.states("edm:object")

    def take_last_text(self, target: Target) -> list[Value]:
        values = self._holder(target).properties.get(target.name, [])
        return [values.pop()] if values and not values[-1].is_reference else []

    def put_entity(self, target: Target, block: Resource) -> None:
        facts = block.properties
        labels, uris = facts.pop("skos:prefLabel", []), facts.pop(ABOUT, [])
        if block.kind == TIME_SPAN and not labels:
            dates = date_range(block.first("edm:begin"), block.first("edm:end"))
            ends = [*facts.get("edm:begin", ())[:1], *facts.get("edm:end", ())[:1]]
            labels = [literal(dates, None, *origins_of(ends))] if dates else []
        entity = Entity(block.kind, labels, uris, facts, facts.pop("skos:altLabel", []))
        links = self._entities.references(entity)
        only_one = target.shape.most == 1 or target.shape.kind == LINK
        texts = labels if target.shape.kind != LINK else []
        for value in (links or texts)[:1] if only_one else (*texts, *links):
            self._state(self._holder(target), target.name, value, target.shape.most)

    def put_described_file(self, link: Value, block: Resource, at: Place, has_rights: bool) -> None:
        """`has_rights` says that the rules give files statements of their own."""
        if file := self._put_file("edm:isShownBy", link, at):
            for name, values in block.properties.items():
                file.properties[name] = values
            if has_rights and not file.states("edm:rights"):
                self._unlicensed.append((file, at))

    def finish(self) -> None:
        aggregation = self.edm.aggregation
        if not aggregation.states("edm:rights"):
            self._take_rights_from_files()
        for file in self._own_files:
            for value in self.file_rights:
                self._state(file, "dc:rights", value)
        for value in () if self._own_files else self.file_rights:
            self._state(self.edm.cho, "dc:rights", value)
        main = aggregation.properties.get("edm:isShownBy", [])
        kind = edm_type(guessed_mime_type(main[0].text)) if main else None
        if main and self._own_files and not self._has_thumbnail and kind in ("IMAGE", None):
            aggregation.properties["edm:object"] = main[:1]
        infer_type(self.edm, kind, origins_of(main[:1]), self._options)

    def _take_rights_from_files(self) -> None:
        """Europeana puts a file without a statement under the main file's, so it cannot stay."""
        if not any(file.states("edm:rights") for file in self._own_files):
            return
        for file, at in self._unlicensed:
            if self._options.rights:
                file.properties["edm:rights"] = default_rights(self._options)
            elif file in self._own_files:
                message = f"{file.about} has no rights URI, so it is left out."
                fix = "Enter the file's rights statement, or pass --rights."
                self._builder.findings.append(UNLICENSED(message, at, fix=fix))
                self._own_files.remove(file)
                self.edm.related.remove(file)
                self._show(view for view in self._views() if view.text != file.about)
        for file in self._own_files:
            if file.about == self.edm.aggregation.first("edm:isShownBy") and file.states(
                "edm:rights"
            ):
                self.edm.aggregation.properties["edm:rights"] = file.properties["edm:rights"][:]

    def _views(self) -> list[Value]:
        properties = self.edm.aggregation.properties
        return [*properties.get("edm:isShownBy", ()), *properties.get("edm:hasView", ())]

    def _show(self, files: Iterable[Value]) -> None:
        views, properties = list(files), self.edm.aggregation.properties
        for name, values in (("edm:isShownBy", views[:1]), ("edm:hasView", views[1:])):
            properties[name] = values
            if not values:
                del properties[name]

    def _put_file(self, name: str, value: Value, at: Place) -> Resource | None:
        self._builder.media.append(value.text)
        url, aggregation = (
            self._builder.address(value.text, lambda: at, self._options.media_base),
            self.edm.aggregation,
        )
        if not url and is_file_name(value.text) and not self._options.media_base:
            message = f"{value.text[:200]!r} is not a web address, so the file is left out."
            self._builder.findings.append(FILE_NAME(message, at))
            return None
        if not url and not is_file_name(value.text):
            self._leave_out(value, at)
            return None
        link = reference(url or value.text, *value.origins)
        if name == "edm:object":
            if self._has_thumbnail:
                return None
            self._has_thumbnail = True
            aggregation.add(name, link)
        elif all(view.text != link.text for view in self._views()):
            aggregation.add("edm:hasView" if aggregation.states(name) else name, link)
        for known in self.edm.related:
            if (known.kind, known.about) == (WEB_RESOURCE, link.text):
                return known
        self._own_files.append(Resource(WEB_RESOURCE, link.text))
        self.edm.related.append(self._own_files[-1])
        return self._own_files[-1]

    def _put_rights(self, value: Value) -> None:
        uri, holder = rights.uri_of(value.text), self.block or self.edm.aggregation
        if statement := decided(value, self._options) or (uri and reference(uri, *value.origins)):
            if holder is self.edm.aggregation:
                self.replaced_rights += holder.properties.get("edm:rights", ())
            holder.properties["edm:rights"] = [statement]
        else:
            self._state(self.block or self.edm.cho, "dc:rights", value)

    def _holder(self, target: Target) -> Resource:
        return self.block or (self.edm.cho if target.kind == CHO else self.edm.aggregation)

    def _leave_out(self, value: Value, at: Place) -> None:
        message = f"{value.text[:200]!r} is not a web address, so it is left out."
        self._builder.findings.append(NOT_A_LINK(message, at))

    @staticmethod
    def _as_text(name: str, value: Value) -> Value | None:
        text: str | None = value.text
        if name == "edm:currentLocation" and (url := web_url(value.text)):
            return reference(url, *value.origins)
        if not _NO_LANGUAGE.fullmatch(name):
            return value
        if name == "edm:type":
            text = value.text.upper()
        elif name == "dc:language":
            text = known_language(value.text) or text
        elif _DATES.fullmatch(name):
            text = iso_date(value.text)
        return literal(text, None, *value.origins) if text else None

    @staticmethod
    def _state(holder: Resource, name: str, value: Value | None, most: int = 0) -> None:
        """Each value once. Where EDM allows only one, the last rule wins."""
        if value is None:
            return
        values = holder.properties.setdefault(name, [])
        if most == 1:
            values.clear()
        for position, other in enumerate(values):
            if other[:2] == value[:2]:
                values[position] = other._replace(origins=other.origins + value.origins)
                return
        values.append(value)
