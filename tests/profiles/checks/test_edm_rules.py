"""Europeana's rules S01 to S20 and its schema, each on both sides of its limit."""

import pytest
from lxml import etree

from eck_profiles.model.edm import Resource, Value
from eck_profiles.model.findings import Level
from eck_profiles.values.uris import is_any_uri
from support.edm import (
    CC0,
    FILE,
    PAGE,
    codes,
    link,
    outcome,
    record,
    reference_judge,
    resource,
    text,
)

HTTPS_CC0 = CC0.replace("http", "https")
SOURCE_TYPE = "https://cv.iptc.org/newscodes/digitalsourcetype/"
USAGE = "http://data.europeana.eu/vocabulary/usageArea/"
TEXT = text("edm:type", "TEXT")


def with_file(*properties):
    return record(related=resource("edm:WebResource", FILE, *properties))


def with_licence(parent):
    licence = resource("cc:License", "#licence", link("odrl:inheritFrom", parent))
    return record(rights=link("edm:rights", "#licence"), related=licence)


def twice(kind):
    xml = record()
    start, end = xml.index(f"<{kind}"), xml.index(f"</{kind}>")
    return record(related=f"{xml[start:end]}</{kind}>")


# The rule, ECK's code for it, a record that breaks it, and the nearest one that does not.
RULES = [
    (
        "S01",
        "edm-link-empty",
        record(more=link("dc:source", "")),
        record(more=link("dc:source", " ")),
    ),
    (
        "S02",
        "edm-link-with-text",
        record(more='<dc:source rdf:resource="#a"> </dc:source>'),
        record(more='<dc:source rdf:resource="#a"></dc:source>'),
    ),
    ("S03", "edm-link-missing", record(shown_at="", shown_by=""), record(shown_at="")),
    (
        "S03",
        "edm-link-missing",
        record(shown_at="", shown_by="", object=link("edm:object", FILE)),
        record(shown_by=""),
    ),
    ("S04", "edm-data-provider-missing", record(data_provider=""), record()),
    ("XSD", "edm-provider-missing", record(provider=""), record()),  # S05
    ("XSD", "edm-rights-missing", record(rights=""), record()),  # S06
    (
        "S07",
        "edm-provider-missing",
        record(provider=text("edm:provider", " ")),
        record(provider=text("edm:provider", "\u00a0")),
    ),
    (
        "S08",
        "edm-data-provider-missing",
        record(data_provider=text("edm:dataProvider", "\t")),
        record(data_provider=link("edm:dataProvider", PAGE)),
    ),
    ("S09", "edm-rights-not-accepted", record(rights=link("edm:rights", HTTPS_CC0)), record()),
    ("S09", "edm-rights-not-accepted", with_licence(HTTPS_CC0), with_licence(CC0)),
    (
        "S10",
        "edm-language-tag-empty",
        record(more=text("dc:source", "a", "")),
        record(more=text("dc:source", "a", "german")),
    ),
    (
        "S11",
        "edm-rights-not-accepted",
        with_file(link("edm:rights", f"{CC0} ")),
        with_file(link("edm:rights", CC0)),
    ),
    (
        "S12",
        "edm-link-needed",
        with_file(text("dcterms:hasPart", " ")),
        with_file(link("dcterms:hasPart", "#a")),
    ),
    (
        "S13",
        "edm-subject-missing",
        record(kind=text("dc:coverage", "Delft")),
        record(kind=text("dcterms:spatial", "Delft")),
    ),
    (
        "S14",
        "edm-subject-missing",
        record(kind=text("dc:subject", " ")),
        record(kind=link("dcterms:temporal", "#a")),
    ),
    (
        "S15",
        "edm-title-missing",
        record(title=text("dc:title", " "), description=""),
        record(title="", description=link("dc:description", PAGE)),
    ),
    (
        "S16",
        "edm-language-missing",
        record(type=TEXT),
        record(type=TEXT, more=text("dc:language", "")),
    ),
    ("S17", "edm-too-many", twice("edm:ProvidedCHO"), record()),
    ("S18", "edm-too-many", twice("ore:Aggregation"), record()),
    (
        "S19",
        "edm-value-invalid",
        with_file(link("schema:digitalSourceType", f"{SOURCE_TYPE}print")),
        with_file(link("schema:digitalSourceType", f"{SOURCE_TYPE}digitalCapture")),
    ),
    (
        "S20",
        "edm-value-invalid",
        with_file(link("edm:intendedUsage", f"{USAGE}art")),
        with_file(link("edm:intendedUsage", f"{USAGE}Art")),
    ),
    ("XSD", "edm-type-missing", record(type=""), record()),
    (
        "XSD",
        "edm-value-invalid",
        record(type=text("edm:type", "3D ")),
        record(type=text("edm:type", "3D")),
    ),
    ("XSD", "edm-attribute-invalid", record(type=text("edm:type", "3D", "en")), record()),
    (
        "XSD",
        "edm-language-tag-invalid",
        record(more=text("dc:source", "a", "de_DE")),
        record(more=text("dc:source", "a", "de-DE")),
    ),
    (
        "XSD",
        "edm-text-needed",
        record(more=link("dc:identifier", PAGE)),
        record(more=text("dc:identifier", PAGE)),
    ),
    ("XSD", "edm-link-needed", record(rights=text("edm:rights", CC0)), record()),
    (
        "XSD",
        "edm-uri-invalid",
        record(more=link("dc:source", "100%")),
        record(more=link("dc:source", "100%25")),
    ),
    (
        "XSD",
        "edm-too-many",
        record(object=link("edm:object", FILE) * 2),
        record(views=link("edm:hasView", FILE) * 2),
    ),
    ("XSD", "edm-nested", record(kind=text("dc:type", resource("skos:Concept", "#a"))), record()),
    (
        "XSD",
        "edm-unknown",
        record(related=resource("ore:Proxy", "#a")),
        record(related=resource("skos:Concept", "#a")),
    ),
    (
        "XSD",
        "edm-missing",
        with_file(text("ebucore:width", "800")),
        with_file(text("edm:pointCount", "800")),
    ),
]
each_rule = pytest.mark.parametrize(
    ("rule", "code", "broken", "kept"), RULES, ids=[f"{rule}-{code}" for rule, code, *_ in RULES]
)


@each_rule
def test_breaking_a_rule_gives_one_error_and_keeping_it_none(rule, code, broken, kept):
    assert codes(outcome(broken).verdict) == [code]
    assert codes(outcome(kept).verdict) == []


@each_rule
def test_europeanas_own_rules_draw_the_same_line(corpus, rule, code, broken, kept):
    assert reference_judge(corpus).first_fault(broken.encode(), sort=True).startswith(rule)
    assert reference_judge(corpus).first_fault(kept.encode(), sort=True) is None


def test_a_sound_record_has_neither_errors_nor_warnings():
    verdict = outcome(record()).verdict
    assert codes(verdict) == codes(verdict, Level.WARNING) == []


def test_all_faults_are_reported_each_at_its_place():
    xml = record(type="", rights=link("edm:rights", HTTPS_CC0), more=link("dc:source", ""))
    errors = [found for found in outcome(xml).verdict.findings if found.level is Level.ERROR]
    assert {(found.code, found.path, found.line) for found in errors} == {
        ("edm-type-missing", "edm:ProvidedCHO/edm:type", 2),
        ("edm-link-empty", "edm:ProvidedCHO/dc:source", 6),
        ("edm-rights-not-accepted", "ore:Aggregation/edm:rights", 17),
    }


@pytest.mark.parametrize(
    ("amend", "code"),
    [
        (lambda edm, _: edm.cho.add("dc:colour", Value("blue")), "edm-unknown"),
        (lambda edm, _: edm.cho.add("edm:type", Value("IMAGE")), "edm-too-many"),
        (
            lambda edm, _: edm.cho.add("owl:sameAs", Value(PAGE, "en", True)),
            "edm-attribute-invalid",
        ),
        (lambda edm, _: edm.related.append(Resource("edm:Event", "#a")), "edm-unknown"),
        (lambda edm, _: edm.related.append(Resource("edm:Place", "Inv. 12:3")), "edm-uri-invalid"),
        (lambda edm, _: edm.related.append(Resource("cc:License", "#a")), "edm-missing"),
    ],
)
def test_an_amendment_cannot_make_accepted_edm_invalid(amend, code):
    assert codes(outcome(record(), amend=amend).verdict) == [code]


@pytest.mark.parametrize("value", ['<b>"R&D"</b>]]>', "two\r\nlines\t", "ÄΩ𝄞"])
def test_any_text_survives_writing(value):
    def amend(edm, _key):
        edm.cho.add("dc:source", Value(value))
        edm.cho.add("dc:relation", Value(value, is_reference=True))

    cho = etree.fromstring(outcome(record(), amend=amend).render("edm"))[0]
    assert cho.findtext("{*}source") == value
    assert cho.find("{*}relation").values() == [value]


@pytest.mark.parametrize("uri", ["a b.jpg", "#Inv. 7ä", "urn:x:{1|2}", "http://[::1]:80/", "a#[1]"])
def test_uris_that_java_and_libxml2_both_take(uri):
    assert is_any_uri(uri)


@pytest.mark.parametrize(
    "uri", ["5%", "a#b#c", "/a[1]", "/?a[1]", "Inv. 12:3", "http://", "urn:", "http://host:port/"]
)
def test_uris_that_java_or_libxml2_refuses(uri):
    assert not is_any_uri(uri)
