"""Amendments: changes to a record's EDM that are kept apart from its source."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from eck_profiles.documents.corrections import Correction, corrected, still_shows
from eck_profiles.model.defaults import MEDIA_PROPERTIES
from eck_profiles.model.edm import EdmRecord, Resource, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES, LINK, Property
from eck_profiles.model.findings import Level, Place, cause
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import Outcome, process
from eck_shared.errors import BadInputError

REPLACE, HIDE = "replace", "hide"
ACTIONS = ("add", REPLACE, HIDE)
_FIXED = ("edm:aggregatedCHO",)
_THUMBNAIL = "edm:object"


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

    def __post_init__(self) -> None:
        if self.action not in ACTIONS:
            raise _bad(f"The action must be one of {', '.join(ACTIONS)}, not {self.action!r}.")
        if (self.action == HIDE) == bool(self.value and self.value.strip()):
            raise _bad("`add` and `replace` need a value; `hide` takes `old` instead.")
        if bool(self.about) != bool(self.kind) or self.kind in (CHO, AGGREGATION):
            raise _bad("`about` and `kind` go together, and name an entity or a media file.")
        if not self._properties():
            raise _bad(f"{self.field!r} is no field of {self.kind or 'a record'}. Try dc.title.")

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

    def apply(self, edm: EdmRecord) -> None:
        for position, (kind, shape) in enumerate(self._properties().items()):
            adds = bool(self.value) and position == 0
            resource = self._resource(edm, kind, create=adds)
            if resource is None:
                continue
            values = resource.properties.pop(shape.name, [])
            if self.action != "add":
                taken = self._taken(edm)
                values = [v for v in values if self.old is not None and v.text not in taken]
            elif self.old is not None:
                adds = adds and any(value.text == self.old for value in values)
            if adds:
                values = _with(values, self._value(shape), shape)
            if values:
                resource.properties[shape.name] = values

    def _taken(self, edm: EdmRecord) -> set[str | None]:
        """A hidden name takes along the link to its bearer, and a corrected date its time span."""
        return {self.old} | {
            each.about
            for each in edm.related
            if (self.action == HIDE or each.kind == "edm:TimeSpan") and self.old in _names(each)
        }

    def _value(self, shape: Property) -> Value:
        is_reference = self.is_reference or shape.kind == LINK
        return Value(str(self.value).strip(), None if is_reference else self.lang, is_reference)

    def _resource(self, edm: EdmRecord, kind: str, create: bool) -> Resource | None:
        if self.about is None:
            return edm.cho if kind == CHO else edm.aggregation
        for resource in edm.related:
            if (resource.kind, resource.about) == (kind, self.about):
                return resource
        if create:
            edm.related.append(Resource(kind, self.about))
        return edm.related[-1] if create else None


def _names(entity: Resource) -> set[str]:
    def texts(*names: str) -> list[str]:
        return [value.text for name in names for value in entity.properties.get(name, ())]

    span = texts("edm:begin", "edm:end") if entity.kind == "edm:TimeSpan" else []
    return {*texts("skos:prefLabel"), "/".join(dict.fromkeys(span))}


def _with(values: list[Value], new: Value, shape: Property) -> list[Value]:
    if any(value[:3] == new[:3] for value in values):
        return values
    return [new] if shape.most == 1 else [*values, new]


def _bad(message: str) -> BadInputError:
    return BadInputError("bad-amendment", message)


def apply_amendments(amendments: Sequence[Amendment], edm: EdmRecord, _key: str | None) -> bool:
    """In order. Give `process` this as `amend`, with the amendments bound.

    Returns whether they take back something that the source says. To choose another thumbnail
    among the record's files takes nothing back.
    """
    if not amendments:
        return False
    stated, files = _statements(edm), _files(edm, *MEDIA_PROPERTIES)
    linked, described = _links(edm), {resource.about for resource in edm.related}
    for amendment in amendments:
        amendment.apply(edm)
    lost = stated - _statements(edm)
    if _files(edm, _THUMBNAIL) & files:
        lost = {each for each in lost if each[2] != _THUMBNAIL}
    # A hidden image or maker must not live on in the description of what was linked.
    unlinked = linked - _links(edm)
    # Nor must an amendment bring back a place that the source has since dropped or hidden.
    unlinked |= {each.about for each in edm.related} - described - _links(edm, *edm.related)
    edm.related[:] = [resource for resource in edm.related if resource.about not in unlinked]
    # The source may say what is hidden in a place that its EDM does not draw on.
    return bool(lost) or any(amendment.action == HIDE for amendment in amendments)


def _statements(edm: EdmRecord) -> set[tuple[str, str, str, str]]:
    return {
        (resource.kind, resource.about, name, value.text)
        for resource in (edm.cho, edm.aggregation, *edm.related)
        for name, values in resource.properties.items()
        for value in values
    }


def _files(edm: EdmRecord, *names: str) -> set[str]:
    return {value.text for name in names for value in edm.aggregation.properties.get(name, ())}


def _links(edm: EdmRecord, *others: Resource) -> set[str]:
    return {
        value.text
        for resource in (edm.cho, edm.aggregation, *others)
        for values in resource.properties.values()
        for value in values
        if value.is_reference
    }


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


def change_from_json(stored: dict[str, Any]) -> Change:
    return Objection(**stored) if stored.get("action") in OBJECTIONS else Amendment(**stored)


def process_amended(
    source: SourceRecord, options: RecordOptions, changes: Sequence[Change]
) -> Outcome:
    """The record function, with a stored record's amendments and objections."""
    edits = [change for change in changes if isinstance(change, Amendment)]
    outcome = process(source, options, amend=partial(apply_amendments, edits))
    outcome.verdict.findings += [
        OBJECTIONS[change.action](change.value, Place(line=source.line))
        for change in changes
        if isinstance(change, Objection) and change.source == outcome.verdict.digest
    ]
    if edits and source.format == "lido" and outcome.edm and not outcome.keeps_lido:
        return replace(outcome, _lido=partial(_lido_after, edits, source, options, outcome))
    return outcome


def _lido_after(
    edits: Sequence[Amendment], source: SourceRecord, options: RecordOptions, amended: Outcome
) -> bytes:
    """The museum's own LIDO with its corrections, if no old text is left in it anywhere."""
    if amended.edm and all(edit.action != HIDE for edit in edits):
        plain = process(source, options)
        corrections = _corrections(edits, deepcopy(plain.edm)) if plain.edm else None
        lido = corrected(source, options, plain, corrections) if corrections else None
        if corrections and lido and not still_shows(lido, corrections, amended.edm):
            return lido
    return amended.render("lido")


def _corrections(edits: Sequence[Amendment], edm: EdmRecord) -> list[Correction] | None:
    """None unless each edit that takes something back puts one value in the place of another."""
    found = []
    for edit in edits:
        stated = _statements(edm)
        if not apply_amendments([edit], edm, None):
            continue
        lost = [each for each in stated - _statements(edm) if each[0] in (CHO, AGGREGATION)]
        if len(lost) != 1:
            return None
        kind, _, name, old = lost[0]
        found.append(Correction(name, old, edit._value(CLASSES[kind].properties[name])))
    return found
