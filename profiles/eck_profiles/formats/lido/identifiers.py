"""A record's identifiers, and the one that is its key."""

import re

from eck_profiles.documents import Element
from eck_profiles.formats.lido import terms
from eck_profiles.formats.lido.elements import PREF, TYPE, name_of, text_of, uri_in
from eck_profiles.formats.lido.terms import plain
from eck_profiles.model import RecordBuilder, literal

FIELDS = ("lidoRecID", "recordID", "objectPublishedID", "workID")

Identifiers = dict[str, list[tuple[str, Element]]]

_TAGS = [f"{{*}}{field}" for field in FIELDS]
_PLACEHOLDER = re.compile(r"\D*000+")
_PERSISTENT = re.compile(
    r"(?:urn|doi|hdl|ark):|https?://(?:(?:dx\.)?doi\.org|hdl\.handle\.net|purl\.org|.*/ark:)",
    re.IGNORECASE,
)


def key_field(id_from: str) -> str | None:
    """The field that `--id-from` names, whatever its prefix and letter case."""
    name = re.split("[:/]", id_from)[-1].lower()
    return next((field for field in FIELDS if field.lower() == name), None)


def find(root: Element) -> Identifiers:
    """Each field's values, the preferred first. An earlier keeper's numbers are not among them."""
    found: Identifiers = {}
    for element in root.iter(_TAGS):
        field, text = name_of(element.tag), text_of(element)
        if text and not (field == "workID" and _is_former(element)):
            values = found.setdefault(field, [])
            if values and _is_preferred(element) and not _is_preferred(values[0][1]):
                values.insert(0, (text, element))
            else:
                values.append((text, element))
    return found


def _is_preferred(element: Element) -> bool:
    return plain(element.get(PREF)) in terms.PREFERRED


def _is_former(work_id: Element) -> bool:
    repository = work_id.getparent()
    return repository is not None and plain(repository.get(TYPE)) in terms.FORMER


def add_identifiers(builder: RecordBuilder, found: Identifiers) -> None:
    for field in reversed(FIELDS):  # the inventory number first, since people cite it
        for text, element in found.get(field, ()):
            if field == "lidoRecID" and _PLACEHOLDER.fullmatch(text):
                continue
            value = literal(text, None, element)
            builder.add_value("dc:identifier", value)
            if field == "objectPublishedID":
                builder.add_value("owl:sameAs", uri_in(builder, text, element))
                if is_persistent(text, element):
                    builder.add_value("edm:pid", value)


def is_persistent(text: str, element: Element) -> bool:
    return bool(_PERSISTENT.match(text)) or plain(element.get(TYPE)) in terms.PERSISTENT
