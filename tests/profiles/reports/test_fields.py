"""Each value knows its origins, and the field report follows them."""

import random
import re
import tracemalloc

import pytest

from eck_profiles.pipeline import process
from eck_profiles.reports import fields
from eck_profiles.reports.fields import FieldReport, trace
from support import lido
from support.crosswalk import options, prefixed
from support.edm import record as edm_record
from support.edm import text as edm_text
from support.exports import BOOK, DC, EAD, SECRET, delimited, marcxml, outcomes
from support.planting import DEFAULTS, FOLDERS, parsed, planted, real_records

WORD = re.compile(r"zq\d+x", re.IGNORECASE)
# These only say which of several things a value is, or are made from it without its text.
DERIVED = re.compile(
    r"edm:(type|rights|begin|end)|dc:(language|format|rights)|dcterms:(cr|is|te|co)|rda|wgs"
)
NOTE = prefixed(
    f'<objectDescriptionSet type="history"><descriptiveNoteValue>{SECRET}</descriptiveNoteValue>'
    "</objectDescriptionSet>"
)
# An export, the path of the field that holds the secret, and where that goes.
EXPORTS = {
    "lido": (
        lido.record(descriptions=NOTE),
        "descriptiveMetadata/objectIdentificationWrap/objectDescriptionWrap"
        '/objectDescriptionSet@lido:type="history"/descriptiveNoteValue',
        "dc:description",
    ),
    "edm": (
        edm_record(more=edm_text("dcterms:provenance", SECRET)),
        "edm:ProvidedCHO/dcterms:provenance",
        "dcterms:provenance",
    ),
    "dc": (DC, "dcterms:provenance", "dcterms:provenance"),
    "ead": (EAD, "custodhist/p", "dcterms:provenance"),
    "marc": (marcxml(*BOOK), "561$a", "dcterms:provenance"),
    "csv": (f"ID,Title,Provenance\n1,Jug,{SECRET}\n", "Provenance", "dcterms:provenance"),
}


def report_on(found):
    report = FieldReport()
    for outcome in found:
        report.add(outcome.verdict, trace(outcome.document, outcome.edm))
    return report


def listed(content, *typed):
    return {field.path: field.to_json() for field in report_on(outcomes(content, *typed)).fields}


@pytest.mark.parametrize("name", EXPORTS)
def test_the_path_that_is_listed_serves_to_hide_the_field_and_to_map_it(name):
    content, path, target = EXPORTS[name]

    plain = listed(content)[path]
    hidden = listed(content, f"hide={path}")
    ruled = listed(content, f"rules=EXTEND\nCOPY,{path},dc:source")[path]

    assert (plain["state"], plain["targets"], plain["samples"]) == ("published", [target], [SECRET])
    assert (hidden[path]["state"], hidden[path]["records"]) == ("hidden", 1)
    assert SECRET not in str(hidden)
    assert ruled["targets"] == sorted([target, "dc:source"])


@pytest.mark.parametrize(
    ("content", "path", "state"),
    [
        (lido.record(), "administrativeMetadata/recordWrap/recordType/term", "unused"),
        (marcxml(*BOOK), "245$c", "unused"),
        (marcxml(*BOOK, "583 0 $aAppraised"), "583$a", "withheld"),
        (EAD, "custodhist/head", "unused"),
        (EAD, "did/dao/@href", "published"),
        (
            EAD.replace("<custodhist>", '<custodhist audience="internal">'),
            "custodhist/p",
            "withheld",
        ),
        ("ID,Title,Remark 7\n1,Jug,\n", "Remark 7", "unused"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_field_s_state(content, path, state):
    assert listed(content)[path]["state"] == state


def test_columns_keep_their_order_and_count_the_records_that_fill_them():
    rows = [["Title", "ID", "Image"], *([f"Jug {n}", n, ""] for n in range(4))]
    rows += [["Pot", 8, "https://museum.example/8.jpg"], ["Pan", 9, "no photo"]]

    found = listed(delimited(rows))

    assert [(path, field["records"]) for path, field in found.items()] == [
        *(("Title", 6), ("ID", 6), ("Image", 2)),
    ]
    assert found["Title"]["samples"] == ["Jug 0", "Jug 1", "Jug 2"]
    assert found["ID"]["targets"] == ["dc:identifier", "edm:isShownAt", "rdf:about"]
    assert found["Image"]["published_in"] == 1


def test_a_stylesheet_s_values_are_traced_by_their_text():
    edm = edm_record(more="<dc:source>From <xsl:value-of select='//cell[3]'/></dc:source>")
    sheet = f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:template match="/">{edm}</xsl:template></xsl:stylesheet>"""

    found = listed(f"ID,Title,Provenance\n1,Ewer,{SECRET}\n", f"rules={sheet}")

    assert (found["Provenance"]["targets"], found["Title"]["state"]) == (["dc:source"], "unused")


def test_records_that_give_no_edm_are_owned_up_to():
    report = report_on(outcomes("Title,Maker\nJug,Roe\n"))

    assert [field.state for field in report.fields] == ["unused", "unused"]
    assert "1 of 1 records cannot be converted" in report.remarks[0]


def test_the_report_does_not_grow_with_the_records(monkeypatch):
    monkeypatch.setattr(fields, "MOST_FIELDS", 50)
    (outcome,), report, sizes = outcomes(DC), FieldReport(), []
    tracemalloc.start()
    for number in range(6000):
        uses = [fields.FieldUse(path, [f"text {number}"], set()) for path in ("a", f"n{number}")]
        report.add(outcome.verdict, uses)
        if number in (999, 5999):
            sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()

    assert sizes[1] < sizes[0] + 5000
    assert "more than 50 fields" in report.remarks[-1]


@pytest.mark.parametrize("name", FOLDERS)
def test_a_value_s_origins_are_the_leaves_whose_text_it_has(corpus, name):
    chance, typed, traced = random.Random(13), options(*DEFAULTS), 0
    for source in real_records(corpus, name, chance):
        document = parsed(source)
        chosen = [leaf for leaf in document.leaves() if chance.random() < 0.4]
        words = {leaf: f"zq{number}x" for number, leaf in enumerate(chosen)}
        outcome = process(planted(document, words), typed)
        for _, target, value in outcome.edm.statements() if outcome.edm else ():
            where = source.file, source.line, target, value.text
            assert value.origins, where
            leaves = outcome.document.leaves_behind(value.origins)
            behind = set(WORD.findall(" ".join(map(outcome.document.text_of, leaves))))
            if not value.text.startswith("urn:eck:"):  # which is made of the key
                assert set(WORD.findall(value.text.lower())) <= behind, where
            if not (value.is_reference or DERIVED.match(target) or len(leaves) == 1):
                assert behind <= set(WORD.findall(value.text.lower())), where
            traced += len(behind)
    assert traced > 40
