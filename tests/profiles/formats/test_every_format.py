"""What holds whatever the format: encodings, hidden fields, and LIDO as a target."""

import pytest

from eck_profiles.values.links import completed_url
from support import lido
from support.crosswalk import codes, links, run, texts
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


@pytest.mark.parametrize(
    "export",
    [
        lido.record(shown_at="{page}", image="{file}"),
        "ID,Title,Object URL,Image URL\n1,Jug,{page},{file}\n",
        marcxml("001 1", "856 40$u{page}", "856 40$u{file}"),
    ],
    ids=["lido", "csv", "marc"],
)
def test_a_link_without_its_scheme_is_completed_with_a_warning(export):
    (outcome,) = outcomes(
        export.format(page="art.museum.org/objects/7", file="WWW.m.example/7.jpg")
    )

    assert links(outcome, "edm:isShownAt") == ["http://art.museum.org/objects/7"]
    assert links(outcome, "edm:isShownBy") == ["http://WWW.m.example/7.jpg"]
    assert codes(outcome, "warning").count("link-scheme-assumed") == 2


@pytest.mark.parametrize(
    "name", ["jug.ai", "1921.4/jug.jpg", "old.scans/jug.jpg", "scans.nl/j.jpg"]
)
def test_a_file_name_is_not_taken_for_an_address(name):
    outcome = run(lido.record(image=name), "media-base=https://m.example/")

    assert links(outcome, "edm:isShownBy") == [f"https://m.example/{name}"]
    assert bool(completed_url(name)) == (name == "scans.nl/j.jpg")  # without --media-base
