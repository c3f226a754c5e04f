"""What holds whatever the format: encodings, hidden fields, and LIDO as a target."""

import pytest

from support import lido
from support.crosswalk import links, run, texts
from support.exports import (
    BOOK,
    DC,
    EAD,
    ROWS,
    SECRET,
    delimited,
    edm_of,
    marc,
    marcxml,
    outcomes,
    workbook,
)

WITH_SECRET = [[*ROWS[0], "Provenance"], [*ROWS[1], SECRET]]
MARCXML = marcxml(*BOOK).replace("&#252;", "ü")
# The export, what to hide, and how rules name the same thing.
EXPORTS = {
    "csv": (delimited(WITH_SECRET), "provenance", "Provenance"),
    "xlsx": (workbook(Objects=WITH_SECRET), "Provenance", "Provenance"),
    "iso 2709": (marc(*BOOK).as_marc(), "561", "marc561a"),
    "marcxml": (MARCXML, "5XX$a", "marc561a"),
    "dc": (DC, "dcterms:provenance", "/provenance"),
    "ead": (EAD, "custodhist", "/custodhist"),
}


@pytest.mark.parametrize("xml", [lido.record(title="Krug für Öl"), MARCXML, DC, EAD], ids=len)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "windows-1252"])
def test_xml_is_the_same_in_any_encoding_and_with_any_line_end(xml, encoding):
    declared = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\n\n{xml}\n\n'
    saved = declared.replace("\n", "\r\n").encode(encoding)

    assert edm_of(saved, "type=IMAGE") == edm_of(xml, "type=IMAGE")


@pytest.mark.parametrize("with_rules", [False, True])
@pytest.mark.parametrize("name", EXPORTS)
def test_a_hidden_field_leaves_every_output(name, with_rules):
    content, hidden, source = EXPORTS[name]
    rules = [f"rules=EXTEND\nCOPY,{source},dc:source"] * with_rules

    def published(*typed):
        outcome = outcomes(content, *rules, *typed)[0]
        assert outcome.verdict.accepted
        return [SECRET.encode() in outcome.render(each) for each in ("edm", "lido", "oai_dc")]

    assert published()[:2] == [True, True]
    assert published(f"hide={hidden}") == [False] * 3


@pytest.mark.parametrize("name", EXPORTS)
def test_lido_from_any_format_is_valid_and_reads_back(name):
    first = outcomes(EXPORTS[name][0])[0]
    again = run(first.render("lido").decode())

    assert (again.verdict.schema_valid, again.verdict.accepted) == (True, True)
    assert again.verdict.id == first.verdict.id
    for field in ("dc:title", "dc:creator", "edm:type", "edm:dataProvider"):
        assert texts(again, field) == texts(first, field)
    for field in ("edm:isShownBy", "edm:isShownAt", "edm:rights"):
        assert links(again, field) == links(first, field)
