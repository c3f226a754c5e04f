"""Europeana's verdict on a record: its schema and its rules S01 to S20, every fault at once."""

from collections.abc import Iterator

from eck_profiles.checks.content import check_content, garbled_text
from eck_profiles.checks.patterns import problem_patterns
from eck_profiles.checks.shape import BAD_VALUE, LINK_NEEDED, TOO_MANY, UNKNOWN, check_shape
from eck_profiles.model import EdmRecord, Locator, Resource, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES, LICENSE, WEB_RESOURCE
from eck_profiles.model.findings import Finding, error_cause
from eck_profiles.values import rights
from eck_profiles.values.datatypes import XML_SPACE
from eck_profiles.values.text import excerpt
from eck_profiles.values.uris import is_any_uri

NO_LINK = error_cause(
    "edm-link-missing",
    "The record links to neither a web page nor a media file (Europeana's rule S03).",
    "Add the address of the object's page or of its image. If the pages' addresses follow a "
    "pattern, pass --shown-at; if the record has only file names, pass --media-base.",
    "--shown-at 'https://…/{id}'",
)
NO_DATA_PROVIDER = error_cause(
    "edm-data-provider-missing",
    "The record does not name the institution that provides it (Europeana's rules S04, S08).",
    "Fill in the institution's name, or pass --data-provider.",
    "--data-provider NAME",
)
NO_PROVIDER = error_cause(
    "edm-provider-missing",
    "The record does not name who delivers it to Europeana (Europeana's rules S05, S07).",
    "Pass --aggregator with the name of your aggregator.",
    "--aggregator NAME",
)
NO_RIGHTS = error_cause(
    "edm-rights-missing",
    "The record has no rights statement in the form of a URI (Europeana's rule S06).",
    "Enter the URI of a Creative Commons licence or a rightsstatements.org statement. "
    "If one statement is true of all such records, pass --rights.",
    "--rights URI",
)
RIGHTS_REFUSED = error_cause(
    "edm-rights-not-accepted",
    "The rights statement is not one that Europeana accepts (Europeana's rules S09, S11).",
    "Choose an accepted statement, and enter it or pass --rights-map.",
    "--rights-map OLD=NEW",
)
NO_TYPE = error_cause(
    "edm-type-missing",
    "The record does not say whether its media is IMAGE, TEXT, SOUND, VIDEO or 3D.",
    "Enter one of these five words, or pass --type.",
    "--type TYPE",
)
NO_SUBJECT = error_cause(
    "edm-subject-missing",
    "The record gives no kind of object, subject, place or period (Europeana's rules S13, S14).",
    "Fill in at least one of them. The kind of object is usually the easiest. If all are of "
    "one kind, pass --rules with the two lines EXTEND and PUT,KIND,dc:type.",
)
NO_TITLE = error_cause(
    "edm-title-missing",
    "The record has neither a title nor a description (Europeana's rule S15).",
    "Fill in a title or a description.",
)
NO_LANGUAGE = error_cause(
    "edm-language-missing",
    "The object is a text, but its language is not given (Europeana's rule S16).",
    "Enter the language of the text (zxx if it has none), or pass --language.",
    "--language CODE",
)

_SUBJECTS = ("dc:type", "dc:subject", "dcterms:spatial", "dcterms:temporal")
_VOCABULARIES = {  # S19, S20
    "schema:digitalSourceType": (
        "https://cv.iptc.org/newscodes/digitalsourcetype/",
        "digitalCapture, dataDrivenMedia, digitalCreation",
    ),
    "edm:intendedUsage": (
        "http://data.europeana.eu/vocabulary/usageArea/",
        "Art, Creativity, Curation, Design, Documentation, Education, Exhibition, Gaming, "
        "Infotainment, Knowledge, Maintenance, Research, Restoration, Tourism",
    ),
}


def judge(edm: EdmRecord, locate: Locator) -> list[Finding]:
    """Every fault of the record. If none is an error, `write` gives strictly valid EDM."""
    findings = [*_object_faults(edm.cho, locate), *_aggregation_faults(edm, locate)]
    check_shape(edm.cho, locate, findings)
    check_shape(edm.aggregation, locate, findings)
    for resource in edm.related:
        kind = resource.kind
        if kind not in CLASSES:
            findings.append(UNKNOWN(f"EDM has no class {kind}.", locate.value(resource, "")))
            continue
        check_shape(resource, locate, findings)
        if kind == WEB_RESOURCE:
            findings += _web_resource_faults(edm, resource, locate)
        elif kind in (CHO, AGGREGATION):  # S17, S18
            message = f"A record has exactly one {kind}."
            fix = "Give each object a record of its own."
            findings.append(TOO_MANY(message, locate.value(resource, ""), fix=fix))
    check_content(edm, locate, findings)
    findings += problem_patterns(edm.cho, locate)
    findings += garbled_text(edm.cho, locate)
    return findings


def _object_faults(cho: Resource, locate: Locator) -> Iterator[Finding]:
    if not (cho.states("dc:title") or cho.states("dc:description")):
        yield NO_TITLE(at=locate.field("dc:title"))
    if not any(map(cho.states, _SUBJECTS)):
        yield NO_SUBJECT(at=locate.field("dc:type"))
    media_type = cho.first("edm:type")
    if media_type is None:
        yield NO_TYPE(at=locate.field("edm:type"))
    elif media_type == "TEXT" and not cho.properties.get("dc:language"):
        yield NO_LANGUAGE(at=locate.field("dc:language"))


def _aggregation_faults(edm: EdmRecord, locate: Locator) -> Iterator[Finding]:
    aggregation, properties = edm.aggregation, edm.aggregation.properties
    if not (properties.get("edm:isShownAt") or properties.get("edm:isShownBy")):
        yield NO_LINK(at=locate.field("edm:isShownAt"))
    if not aggregation.states("edm:dataProvider"):
        yield NO_DATA_PROVIDER(at=locate.field("edm:dataProvider"))
    # The data provider stands in for an absent provider, so naming it mends both.
    elif not aggregation.states("edm:provider"):
        yield NO_PROVIDER(at=locate.field("edm:provider"))
    statements = properties.get("edm:rights")
    if not statements:
        yield NO_RIGHTS(at=locate.field("edm:rights"))
    for value in statements or ():
        if value.text not in rights.ACCEPTED:
            yield from _rights_faults(edm, aggregation, value, locate)


def _web_resource_faults(edm: EdmRecord, resource: Resource, locate: Locator) -> Iterator[Finding]:
    for name, values in resource.properties.items():
        for value in values:
            if name == "edm:rights" and value.text not in rights.ACCEPTED:
                yield from _rights_faults(edm, resource, value, locate)
            elif name == "dcterms:hasPart" and value.text and not value.is_reference:  # S12
                message = f"{name} of a media file must be a link, not text."
                yield LINK_NEEDED(message, locate.value(resource, name, value))
            elif name in _VOCABULARIES and _is_valid_link(value):
                stem, words = _VOCABULARIES[name]
                if value.text not in [stem + word for word in words.split(", ")]:
                    yield BAD_VALUE(
                        f"{name} is not one of the values that Europeana lists.",
                        locate.value(resource, name, value),
                        fix=f"Write {stem} followed by one of: {words}.",
                    )


def _is_valid_link(value: Value) -> bool:
    """If it is not, `check_shape` has said so."""
    return value.is_reference and bool(value.text) and is_any_uri(value.text)


def _rights_faults(
    edm: EdmRecord, resource: Resource, value: Value, locate: Locator
) -> Iterator[Finding]:
    if not _is_valid_link(value) or rights.is_accepted(_inherited(edm, value.text)):
        return
    # One statement on many files is one fault, mended in one way.
    if resource is not edm.aggregation and value.text == edm.aggregation.first("edm:rights"):
        return
    spaced = " with spaces around it" if value.text != value.text.strip(XML_SPACE) else ""
    yield RIGHTS_REFUSED(
        f"Europeana does not accept the rights statement {excerpt(value.text, 120)}{spaced}.",
        locate.value(resource, "edm:rights", value),
        fix=rights.advice(value.text),
    )


def _inherited(edm: EdmRecord, uri: str) -> str:
    """The statement on which a licence that the record itself describes is based."""
    for resource in edm.related:
        if resource.kind == LICENSE and resource.about == uri:
            return resource.first("odrl:inheritFrom") or ""
    return ""
