"""Amendments: changes to a record's EDM that are kept apart from its source."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from hashlib import blake2b
from typing import Any

from eck_profiles.model.defaults import MEDIA_PROPERTIES
from eck_profiles.model.edm import EdmRecord, Given, Node, Resource, Statement, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES, LINK, Property
from eck_profiles.model.findings import Finding, Level, Place, cause, note_cause
from eck_profiles.model.texts import origins_of
from eck_shared.errors import BadInputError
from eck_shared.xml.safexml import FORBIDDEN

REPLACE, HIDE = "replace", "hide"
ACTIONS = ("add", REPLACE, HIDE)
_FIXED = ("edm:aggregatedCHO",)
_THUMBNAIL = "edm:object"
_AMENDMENT = "amendment"
_WORDS = re.compile(r"[^\W\d]+")

PathsOf = Callable[[Value], set[str]]  # the source fields that a value came from

HIDDEN_AGAIN = note_cause(
    "amendment-value-changed",
    "A value that was hidden has changed in the source, and its new form is hidden too.",
    "Nothing is needed. To publish the new value, undo the amendment.",
)


@dataclass(frozen=True, slots=True)
class Amendment:
    """`replace` and `hide` take away the value `old`, or all of the field's if there is none.

    An `add` with `old`, such as a translation of it, holds only while the field has that value.
    """

    action: str
    field: str  # "dc.title", "edm.object"
    value: str | None = None
    lang: str | None = None
    is_reference: bool = False
    old: str | None = None
    # To amend an agent, place, concept, time span or media file instead of the record itself.
    about: str | None = None
    kind: str | None = None  # its class, such as "edm:Agent"
    # By these a `hide` knows the value once its text has changed: the source fields that gave it,
    # and digests of the other values that they gave then.
    paths: Sequence[str] = dataclasses.field(default=(), compare=False)
    others: Sequence[str] = dataclasses.field(default=(), compare=False)

    def __post_init__(self) -> None:
        if self.action not in ACTIONS:
            raise _bad(f"The action must be one of {', '.join(ACTIONS)}, not {self.action!r}.")
        if (self.action == HIDE) == bool(self.value and self.value.strip()):
            raise _bad("`add` and `replace` need a value; `hide` takes `old` instead.")
        if bool(self.about) != bool(self.kind) or self.kind in (CHO, AGGREGATION):
            raise _bad("`about` and `kind` go together, and name an entity or a media file.")
        if not self._properties():
            raise _bad(f"{self.field!r} is no field of {self.kind or 'a record'}. Try dc.title.")

    @property
    def retracts(self) -> bool:
        """Whether it takes a value away."""
        return self.action != "add"

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    def _properties(self) -> dict[str, Property]:
        """The field's property in each class that has it. Only dc.rights is in two."""
        name = self.field.replace(".", ":", 1)
        kinds = [self.kind] if self.kind else [CHO, AGGREGATION]
        return {
            kind: CLASSES[kind].properties[name]
            for kind in kinds
            if kind in CLASSES and name in CLASSES[kind].properties and name not in _FIXED
        }

    def pinned(self, edm: EdmRecord, paths_of: PathsOf) -> "Amendment":
        """A `hide` of one value of this record, made to hold whatever that value becomes."""
        values = self._values(edm) if self.action == HIDE and self.old else []
        paths = {path for value in values if value.text == self.old for path in paths_of(value)}
        others = [
            v.text for v in values if v.text != self.old and not paths.isdisjoint(paths_of(v))
        ]
        return replace(self, paths=sorted(paths), others=list(map(_digest, others)))

    def followed(self, edm: EdmRecord, paths_of: PathsOf) -> list["Amendment"]:
        """Itself and, if the value that it hides has changed, a `hide` of what it has become."""
        values = self._values(edm) if self.action == HIDE and self.old else []
        if any(value.text == self.old for value in values):
            return [self]
        return [self, *(replace(self, old=v.text) for v in values if self._succeeds(v, paths_of))]

    def _succeeds(self, value: Value, paths_of: PathsOf) -> bool:
        if not self.paths:  # it was made before paths were kept, so only its figures may differ
            return _WORDS.findall(value.text) == _WORDS.findall(str(self.old)) != []
        return _digest(value.text) not in self.others and not paths_of(value).isdisjoint(self.paths)

    def _values(self, edm: EdmRecord) -> list[Value]:
        found = (
            (self._resource(edm, kind, False), shape) for kind, shape in self._properties().items()
        )
        return [v for each, shape in found if each for v in each.properties.get(shape.name, ())]

    def apply(self, edm: EdmRecord) -> None:
        for position, (kind, shape) in enumerate(self._properties().items()):
            adds = bool(self.value) and position == 0
            resource = self._resource(edm, kind, create=adds)
            if resource is None:
                continue
            values = before = resource.properties.pop(shape.name, [])
            if self.retracts:
                taken = self._taken(edm, before)
                values = [v for v in values if self.old is not None and v.text not in taken]
            elif self.old is not None:
                adds = adds and any(value.text == self.old for value in values)
            if adds and all(value[:3] != self._value(shape)[:3] for value in values):
                values = [] if shape.most == 1 else values
                gone = [value for value in before if value not in values]
                old = min(gone, key=lambda value: value.text != self.old, default=None)
                values = [*values, new := self._value(shape, old)]
                if old and shape.name == "edm:rights":
                    _replace_on_files(edm, old, new)
            if values:
                resource.properties[shape.name] = values

    def _taken(self, edm: EdmRecord, values: list[Value]) -> set[str | None]:
        """A hidden name takes along the link to its bearer, and a corrected date its time span."""
        nodes = set(origins_of(value for value in values if value.text == self.old))
        return {self.old} | {
            each.about
            for each in edm.related
            if self.action == HIDE or each.kind == "edm:TimeSpan"
            if self.old in _names(each) or (self.action == HIDE and _is_named_by(each, nodes))
        }

    def _value(self, shape: Property, old: Value | None = None) -> Value:
        """A correction keeps the origins of what it corrects, and notes the source's text."""
        origins = old.origins if old else ()
        if not (old and corrected_text(old) is not None):
            origins += (Given(_AMENDMENT, old.text if old else ""),)
        is_reference = self.is_reference or shape.kind == LINK
        # A word processor's line break is a vertical tab, which XML cannot hold.
        text = FORBIDDEN.sub(lambda mark: " " if mark[0].isspace() else "\ufffd", str(self.value))
        return Value(text.strip(), None if is_reference else self.lang, is_reference, origins)

    def _resource(self, edm: EdmRecord, kind: str, create: bool) -> Resource | None:
        if self.about is None:
            return edm.cho if kind == CHO else edm.aggregation
        for resource in edm.related:
            if (resource.kind, resource.about) == (kind, self.about):
                return resource
        if create:
            edm.related.append(Resource(kind, self.about))
        return edm.related[-1] if create else None


def _digest(text: str) -> str:
    return blake2b(text.encode(errors="replace"), digest_size=6).hexdigest()


def _names(entity: Resource) -> set[str]:
    def texts(*names: str) -> list[str]:
        return [value.text for name in names for value in entity.properties.get(name, ())]

    span = texts("edm:begin", "edm:end") if entity.kind == "edm:TimeSpan" else []
    return {*texts("skos:prefLabel"), "/".join(dict.fromkeys(span))}


def _is_named_by(entity: Resource, nodes: set[Node]) -> bool:
    """`Jan Aalmis (painter)` is made from the very node that gives the agent its name."""
    origins = origins_of(entity.properties.get("skos:prefLabel", ()))
    return any(origin in nodes for origin in origins if not isinstance(origin, Given))


def _replace_on_files(edm: EdmRecord, old: Value, new: Value) -> None:
    """A file's statement outranks the record's, so it must follow if both are one in the source."""
    for resource in edm.related:
        if resource.properties.get("edm:rights") == [old]:
            resource.properties["edm:rights"] = [new]


def corrected_text(value: Value) -> str | None:
    """What stood in the place of an amendment's value. None if no amendment gave the value."""
    given = (origin for origin in value.origins if isinstance(origin, Given))
    return next((origin.name for origin in given if origin.by == _AMENDMENT), None)


def _bad(message: str) -> BadInputError:
    return BadInputError("bad-amendment", message)


def apply_amendments(amendments: Sequence[Amendment], edm: EdmRecord) -> list[Statement]:
    """Apply them in order, and return what they took back.

    To choose another thumbnail among the record's files takes nothing back.
    """
    before, linked = list(edm.statements()), edm.linked()
    described = {resource.about for resource in edm.related}
    files, thumbnails = _files(edm, *MEDIA_PROPERTIES), _files(edm, _THUMBNAIL)
    for amendment in amendments:
        amendment.apply(edm)
    # A hidden image or maker must not live on in the description of what was linked. Nor must an
    # amendment bring back a place that the source has since dropped or hidden.
    unlinked = linked | {resource.about for resource in edm.related} - described
    unlinked -= edm.linked()
    edm.related[:] = [resource for resource in edm.related if resource.about not in unlinked]
    left = {(id(resource), name, value.text) for resource, name, value in edm.statements()}
    lost = [each for each in before if (id(each[0]), each.name, each.value.text) not in left]
    if _files(edm, _THUMBNAIL) & files - thumbnails:
        return [
            each for each in lost if each.name != _THUMBNAIL and each[0].about not in thumbnails
        ]
    return lost


def _files(edm: EdmRecord, *names: str) -> set[str]:
    return {value.text for name in names for value in edm.aggregation.properties.get(name, ())}


@dataclass(frozen=True, slots=True)
class Objection:
    """Keeps a record from being accepted until it is undone, or the record comes again changed."""

    action: str  # a key of OBJECTIONS
    value: str  # the reason
    source: str  # the digest of the source that was objected to

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


OBJECTIONS = {
    "reject": cause(
        "curation-rejected",
        Level.ERROR,
        "A curation task or a person has rejected the record.",
        "Mend what the reason names and supply the record again, or undo the rejection.",
    ),
    "hold": cause(
        "curation-waiting",
        Level.ERROR,
        "The record waits for curation tasks.",
        "Work off their queue with eck curate -q.",
    ),
}
Change = Amendment | Objection


def amendment_from(listed: dict[str, Any]) -> Amendment:
    """As the API lists one, with its origin and dates beside it."""
    return Amendment(**{k: v for k, v in listed.items() if k in Amendment.__dataclass_fields__})


def amendments_in_force(listed: Iterable[dict[str, Any]]) -> list[Amendment]:
    """Of a record's `amendments` in the API, those that are neither objections nor undone."""
    return [amendment_from(a) for a in listed if a["action"] in ACTIONS and "undone" not in a]


def change_from_json(stored: dict[str, Any]) -> Change:
    return Objection(**stored) if stored.get("action") in OBJECTIONS else Amendment(**stored)


def objections(changes: Sequence[Change], digest: str, at: Place) -> list[Finding]:
    """Those that hold against the source with this digest."""
    raised = (each for each in changes if isinstance(each, Objection) and each.source == digest)
    return [OBJECTIONS[each.action](each.value, at) for each in raised]
