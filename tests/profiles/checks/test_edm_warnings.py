"""Problem patterns and content checks, each on both sides of its limit."""

import pytest

from eck_profiles.model.findings import Level
from support.edm import DESCRIPTION, PAGE, codes, link, outcome, record, resource, text


def warnings(xml):
    verdict = outcome(xml).verdict
    assert verdict.accepted
    return codes(verdict, Level.WARNING)


def titled(title, description=DESCRIPTION, more=""):
    title, description = text("dc:title", title), text("dc:description", description)
    return record(title=title, description=description, more=more)


SIXTY = "abcdefghij" * 6
LONG = text("dc:description", DESCRIPTION)

PATTERNS = {
    "P2": ("title-is-description", titled(SIXTY, SIXTY.upper()), titled(SIXTY, "z" * 60)),
    "P3 letters": (
        "title-like-description",
        titled(SIXTY, SIXTY[:54] + "z" * 6),
        titled(SIXTY, SIXTY[:53] + "z" * 7),
    ),
    "P3 length": (
        "title-like-description",
        titled(SIXTY, SIXTY + "z" * 11),
        titled(SIXTY, SIXTY + "z" * 12),
    ),
    "P3 gaps": (
        "title-like-description",
        titled(SIXTY, SIXTY.replace("e", "z")),
        titled(SIXTY, "z" + SIXTY.replace("e", "z")[1:]),
    ),
    "P5 signs": ("title-unreadable", titled("Jug (a), _b-c."), titled("Krüge (a), b-c. 12")),
    "P5 script": ("title-unreadable", titled("Jug ++++++"), titled("मिट्टी की नीली सुराही")),
    "P5 identifier": (
        "title-unreadable",
        titled("Jug K12", more=text("dc:identifier", "K12")),
        titled("Jug K12", more=text("dc:identifier", "k12")),
    ),
    "P6": ("title-too-short", titled("Ju"), titled("Jug")),
    "P7": ("description-missing", titled("Jug", " "), titled("Jug")),
    "P7 link": ("description-missing", record(description=link("dc:description", PAGE)), record()),
    "P9": ("description-too-short", titled("Jug", "z" * 50), titled("Jug", "z" * 51)),
    "P9 language": (
        "description-too-short",
        titled("Jug", more=text("dc:description", "Ein Krug", "de")),
        titled("Jug", "A blue thing", LONG),
    ),
    "P12": ("title-too-long", titled("z" * 71), titled("z" * 70)),
    "P12 UTF-16": ("title-too-long", titled("z" * 69 + "𝄞"), titled("z" * 68 + "𝄞")),
}


def dated(date):
    return record(more=text("dcterms:created", date))


def placed(latitude):
    return record(related=resource("edm:Place", "#a", text("wgs84_pos:lat", latitude)))


CHECKS = {
    "media link": (
        "link-not-web-address",
        record(shown_by=link("edm:isShownBy", "jug.jpg")),
        record(),
    ),
    "other link": (
        "link-leads-nowhere",
        record(more=link("dc:subject", "tulips")),
        record(more=link("dc:subject", "tulips"), related=resource("skos:Concept", "tulips")),
    ),
    "URN": (
        "link-leads-nowhere",
        record(more=link("dc:source", "#a")),
        record(more=link("dc:source", "urn:nbn:a")),
    ),
    "object": (
        "link-to-other-object",
        record().replace('resource="#jug"', 'resource="#mug"'),
        record(),
    ),
    "tag": (
        "language-unknown",
        record(more=text("dc:source", "a", "xx") * 2),
        record(more=text("dc:source", "a", "de-AT")),
    ),
    "language": (
        "language-unknown",
        record(more=text("dc:language", "Old Dutch")),
        record(more=text("dc:language", "dut")),
    ),
    "garbled": ("text-garbled", titled("Krug fÃ¼r Ã–l"), titled("«A IRMÃ» de SÃO PAULO")),
    "leap day": ("date-impossible", dated("1900-02-29"), dated("2000-02-29")),
    "day first": ("date-impossible", dated("31.4.1900"), dated("4/30/1900")),
    "period": ("date-impossible", dated("1901/1900"), dated("1900-05-01/1900")),
    "before year 1": ("date-impossible", dated("-0100/-0200"), dated("-0200/-0100")),
    "placeholder": ("date-impossible", dated("9999"), dated("1914-18")),
    "latitude": ("coordinate-impossible", placed("90.1"), placed("-90")),
}
CASES = PATTERNS | CHECKS


@pytest.mark.parametrize(("code", "over", "under"), CASES.values(), ids=CASES)
def test_a_warning_is_given_only_past_its_limit(code, over, under):
    assert warnings(over) == [code]
    assert warnings(under) == []
