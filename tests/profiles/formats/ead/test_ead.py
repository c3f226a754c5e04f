"""Finding aids: a record for each unit."""

import pytest

from support.crosswalk import codes, links, tagged, texts
from support.exports import EAD, SECRET, edm_of, outcomes

EAD3 = """<ead xmlns="http://ead3.archivists.org/schema/">
<control><recordid>HM-3</recordid><representation href="https://museum.example/aids/3"/>
  <languagedeclaration><language langcode="eng"/></languagedeclaration></control>
<archdesc level="fonds"><did><unittitle>Shipyard</unittitle>
  <repository><corpname><part>Harbour Archive.</part><part>Plans</part></corpname></repository>
  <origination><persname identifier="http://viaf.org/viaf/1"><part>Roe</part><part>Ann</part>
  </persname></origination>
  <unitdatestructured><daterange><fromdate standarddate="1900-05">May 1900</fromdate>
    <todate>1950</todate></daterange></unitdatestructured>
  <physdescset><physdescstructured><quantity>4</quantity><unittype>boxes</unittype>
  </physdescstructured></physdescset></did>
  <controlaccess><subject><part>Ships</part><part>History</part></subject></controlaccess>
  <relations><objectxmlwrap><control><recordid>roe</recordid></control></objectxmlwrap></relations>
<dsc><c level="item"><did><unitid>7</unitid><unittitle>Tug</unittitle>
  <daoset><dao href="https://museum.example/7" linkrole="image/jpeg"/></daoset></did></c>
</dsc></archdesc></ead>"""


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


def test_ead3_is_read_with_its_parts_and_structured_values():
    tug, fonds = (units(EAD3)[key] for key in ("HM-3/7", "HM-3"))

    assert tagged(fonds, "dc:subject") == [("Ships -- History", "en")]
    assert texts(fonds, "dcterms:created") == ["1900-05/1950"]
    assert texts(fonds, "dcterms:extent") == ["4 boxes"]
    assert links(fonds, "edm:isShownAt") == ["https://museum.example/aids/3"]
    assert texts(tug, "edm:dataProvider") == ["Harbour Archive. Plans"]
    assert texts(tug, "dc:creator") == ["Roe, Ann"]
    assert links(tug, "dc:creator") == ["http://viaf.org/viaf/1"]
    assert links(tug, "edm:isShownBy") == ["https://museum.example/7"]


@pytest.mark.parametrize(
    "donor",
    [
        '<origination label="Source"><persname>Doe</persname></origination>',
        '<origination><persname role="dnr">Doe</persname></origination>',
        '<controlaccess><persname role="Donor (dnr)">Doe</persname></controlaccess>',
    ],
)
def test_a_donor_is_neither_creator_nor_subject(donor):
    fonds = units(EAD.replace("<repository>", f"{donor}<repository>"))["HM-1"]

    assert (texts(fonds, "dc:creator"), texts(fonds, "dc:subject")) == (["Müller, Jörg"], [])


@pytest.mark.parametrize(
    ("element", "field", "text"),
    [
        ("<unittitle>Plans<unitdate>1925</unitdate></unittitle>", "dc:title", "Plans 1925"),
        ("<unittitle>Plans, </unittitle>", "dc:title", "Plans"),
        ('<physdesc><extent unit="boxes">3</extent></physdesc>', "dcterms:extent", "3 boxes"),
        ("<subject>Ships |x History</subject>", "dc:subject", "Ships -- History"),
    ],
)
def test_values_read_as_they_would_in_print(element, field, text):
    series = units(EAD.replace("<unittitle>Pläne</unittitle>", element))["HM-1/A"]

    assert texts(series, field) == [text]


def test_the_advice_for_units_without_a_level_mends_them():
    bare = EAD.replace(' level="item"', "")
    mended = units(bare, "rules=EXTEND\nPUT,plan,dc:type")["HM-1/A/7"]

    assert codes(units(bare)["HM-1/A/7"], "error") == ["edm-subject-missing"]
    assert (mended.verdict.accepted, texts(mended, "dc:type")) == (True, ["plan"])
