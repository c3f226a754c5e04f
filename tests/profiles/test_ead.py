"""Finding aids: a record for each unit."""

from support.crosswalk import codes, links, tagged, texts
from support.exports import EAD, SECRET, edm_of, outcomes


def units(xml, *typed):
    return {each.verdict.id: each for each in outcomes(xml, "type=TEXT", *typed)}


def test_a_unit_inherits_from_those_above_it():
    found = units(EAD)
    item = found["HM-1/A/7"]

    assert list(found) == ["HM-1/A/7", "HM-1/A", "HM-1"]
    assert (item.verdict.accepted, item.verdict.line) == (True, 9)
    assert tagged(item, "dc:title") == [("Krug für Öl", "de")]
    assert (texts(item, "dc:creator"), texts(item, "dc:language")) == (["Müller, Jörg"], ["de"])
    assert texts(item, "edm:dataProvider") == ["Harbour Archive"]
    assert texts(item, "dcterms:created") == ["um 1950", "1950/1952"]
    assert texts(item, "dcterms:provenance") == [SECRET]
    assert texts(item, "dcterms:isPartOf") == ["Werft Müller > Pläne"]
    assert links(item, "dcterms:isPartOf") == [found["HM-1/A"].edm.cho.about]
    assert links(item, "edm:isShownBy") == ["https://museum.example/7.jpg"]


def test_a_namespace_a_dtd_and_unnumbered_components_change_nothing():
    named = EAD.replace("<ead>", '<ead xmlns="urn:isbn:1-931666-22-9">')
    doctype = '<!DOCTYPE ead SYSTEM "ead.dtd" [<!ENTITY yard "Werft">]>'
    with_dtd = doctype + EAD.replace("Werft", "&yard;").replace("ü", "&uuml;")
    unnumbered = EAD.replace("c01", "c").replace("c02", "c")

    for spelling in (named, with_dtd, unnumbered):
        assert edm_of(spelling, "type=TEXT") == edm_of(EAD, "type=TEXT")


def test_the_key_of_a_unit_without_a_number_survives_an_accession():
    before = EAD.replace("<unitid>7</unitid>", "")
    after = before.replace("<c02", "<c02><did><unittitle>Neu</unittitle></did></c02><c02")

    assert set(units(before)) < set(units(after))


def test_what_is_marked_internal_stays_in_even_from_rules():
    series = units(EAD.replace("<c01", '<c01 audience="internal"'))
    note = EAD.replace("<custodhist", '<custodhist audience="internal"')

    assert [codes(each, "error") for each in series.values()] == [["ead-unit-internal"]] * 2 + [[]]
    assert SECRET not in "".join(
        edm_of(note, "type=TEXT", "rules=EXTEND\nCOPY,/custodhist,dc:source")
    )


def test_a_broken_unit_spoils_no_other_and_a_cut_file_is_reported():
    broken = outcomes(EAD.replace("für", "&"), "type=TEXT")

    assert [codes(each, "error") for each in broken] == [["record-not-well-formed"], [], []]
    assert codes(outcomes(EAD.partition("</c01>")[0])[-1]) == ["file-truncated"]
