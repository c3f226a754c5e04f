"""MARC 21 and UNIMARC, as ISO 2709 and as XML."""

import pytest

from support.crosswalk import codes, described, finding, links, texts
from support.exports import BOOK, edm_of, marc, marcxml, only, outcomes

UNIMARC = "00000nam  2200000   450 "


def older(*lines, spelt, **leader):
    """ISO 2709 that does not claim UTF-8, with other bytes of the same length for `##`."""
    data = marc(*lines, **leader).as_marc()
    return (data[:9] + b" " + data[10:]).replace(b"#" * len(spelt), spelt)


def test_a_book_loses_its_card_punctuation_and_nothing_else():
    book = only(marc(*BOOK, "300   $a80 p. :$bill. en coul. ;$c19 cm.").as_marc())

    assert (book.verdict.id, book.verdict.format, book.verdict.accepted) == ("007", "marc", True)
    assert texts(book, "dc:title") == ["Krug für Öl : eine Geschichte"]
    assert texts(book, "dc:publisher") == ["Bremen : Hafenverlag"]
    assert texts(book, "dcterms:extent") == ["80 p. : ill. en coul. ; 19 cm."]
    assert texts(book, "dc:subject") == ["Pottery -- Germany"]
    assert texts(book, "dcterms:issued") == ["1950"]
    assert (texts(book, "dc:language"), texts(book, "edm:type")) == (["de"], ["TEXT"])
    assert links(book, "edm:isShownBy") == ["https://museum.example/7.pdf"]
    assert described(book, links(book, "dc:creator")[0])["rdaGr2:dateOfDeath"] == ["1970"]


def test_both_encodings_give_the_same_edm():
    with_line_ends = b"\xef\xbb\xbf" + marc(*BOOK).as_marc() + b"\r\n"

    assert edm_of(with_line_ends) == edm_of(marcxml(*BOOK)) == edm_of(marc(*BOOK).as_marc())


def test_unimarc_is_told_by_its_fields():
    fields = ("001 1", "101 0 $afre", "200 1 $a<<Le >>port$eroman", "210   $aBrest$d1950")
    maker = "700  1$aRoe$bAnne$oISNI0000000000000001"
    book = only(marcxml(*fields, maker, "702  1$aDoe$bJo$4440", leader=UNIMARC))

    assert texts(book, "dc:title") == ["Le port : roman"]
    assert (texts(book, "dc:creator"), texts(book, "dc:contributor")) == (
        ["Roe, Anne"],
        ["Doe, Jo"],
    )
    assert links(book, "dc:creator") == ["https://isni.org/isni/0000000000000001"]
    assert texts(book, "dc:publisher") == [], "a place is no publisher"


def test_another_script_is_kept_without_its_direction_marks():
    book = only(marcxml(*BOOK, "880 10$6245-01$a\u200fכד /\u200f"))

    assert texts(book, "dcterms:alternative") == ["כד"]


@pytest.mark.parametrize(
    ("data", "typed", "guessed"),
    [
        (older("001 1", "245 10$aF##r dich", spelt=b"\xe8u"), (), False),
        (older("001 1", "200 1 $aF##r dich", spelt=b"\xc8u", leader=UNIMARC), (), False),
        (older("001 1", "200 1 $aF#r dich", spelt=b"\x81", leader=UNIMARC), (), True),
        (older("001 1", "245 10$aF#r dich", spelt=b"\xfc"), (), True),
        (older("001 1", "245 10$aF#r dich", spelt=b"\x9f"), ("encoding=macintosh",), False),
        (older("001 1", "245 10$aF##r dich", spelt=b"\xc8u"), ("encoding=ISO 5426",), False),
    ],
    ids=["MARC-8", "ISO 5426", "DOS", "Windows", "named code page", "named MARC set"],
)
def test_older_character_sets_are_read_and_a_guess_is_reported(data, typed, guessed):
    book = only(data, *typed)

    assert texts(book, "dc:title") == ["Für dich"]
    assert ("marc-charset-guessed" in codes(book)) == guessed


def test_a_broken_record_spoils_no_other():
    whole = marc(*BOOK).as_marc()
    found = outcomes(whole + whole[:30] + whole[35:] + whole + whole[:100])

    expected = [[], ["marc-record-broken"], [], ["file-truncated"]]
    assert [codes(each, "error") for each in found] == expected
    assert [each.verdict.line for each in found] == [1, 2, 3, 4]


def test_findings_name_the_field_to_fill_in():
    untitled = only(marcxml("001 1", "008 x"))

    assert finding(untitled, "edm-title-missing").path == "245$a"


def test_what_describes_no_object_or_is_private_is_not_published():
    authority = only(marcxml("001 1", "100 1 $aRoe", leader="00000nz  a2200000n  4500"))
    private = only(marcxml("001 1", "245 10$aJug", "561 0 $aBought cheaply"))

    assert codes(authority) == ["marc-not-bibliographic"]
    assert texts(private, "dcterms:provenance") == []


@pytest.mark.parametrize("field", ["035", "035$a", "marc035a"])
def test_the_key_can_be_another_field(field):
    assert only(marcxml(*BOOK, "035   $aHM-9"), f"id-from={field}").verdict.id == "HM-9"


def test_a_field_to_hide_that_is_mistyped_rejects_the_record():
    assert codes(only(marcxml(*BOOK), "hide=56"), "error") == ["option-hide-unreadable"]


@pytest.mark.parametrize(
    ("typed", "uri"),
    [
        ("http://id.loc.gov/authorities/names/n1.", "http://id.loc.gov/authorities/names/n1"),
        ("(DE-588)11850000X", "https://d-nb.info/gnd/11850000X"),
    ],
)
def test_an_authority_becomes_the_uri_that_resolves(typed, uri):
    book = only(marcxml("001 1", "245 10$aJug", f"100 1 $aRoe$0{typed}", f"650  7$aPots$0{typed}"))

    assert links(book, "dc:creator") == links(book, "dc:subject") == [uri]


@pytest.mark.parametrize("code_page", ["cp866", "cp1251"])
def test_cyrillic_of_dos_is_told_from_that_of_windows(code_page):
    title = "История нашего города"
    book = only(older("001 1", f"245 10$a{'#' * len(title)}", spelt=title.encode(code_page)))

    assert texts(book, "dc:title") == [title]
