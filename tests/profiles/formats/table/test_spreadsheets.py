"""Spreadsheets as people save them, read without rules."""

import io
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import pytest

from support.crosswalk import codes, described, finding, links, tagged, texts
from support.exports import ROWS, delimited, edm_of, only, outcomes, workbook
from support.lido import CC0
from support.zips import zipped

HEAD, JUG, SIGN = ROWS
CLEAN = delimited()
UNTIDY = [["Our collection"], [], HEAD, [""] * 8, JUG, [], SIGN, [""] * 8]
TYPED = [HEAD, *([*r[:4], date.fromisoformat(r[4]), float(r[5]), *r[6:]] for r in (JUG, SIGN))]


def open_document(rows):
    def cell(value):
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        if isinstance(value, tuple):
            link = '<text:a xlink:href="{1}">{0}</text:a>'.format(*value)
            return f"<table:table-cell><text:p>{link}</text:p></table:table-cell>"
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in value.split("\n"))
        return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'

    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    names += ' xmlns:xlink="http://www.w3.org/1999/xlink"'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        f'<table:table table:name="Objects">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content.encode()})


FORMS = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": delimited(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "windows": CLEAN.encode("cp1252"),
    "old mac line ends": delimited(lineterminator="\r"),
    "decimal comma": delimited(delimiter=";").replace("12.5", "12,5"),
    "sep line": "sep=;\n" + delimited(delimiter=";"),
    "title and empty rows": delimited(UNTIDY),
    "padded": delimited([[f" {cell}\xa0" for cell in row] for row in ROWS]),
    "capitals": delimited([[*map(str.upper, HEAD[:5]), *HEAD[5:]], JUG, SIGN]),
    "german dates": CLEAN.replace("1950-04-23", "23.04.1950"),
    "american dates": CLEAN.replace("1950-04-23", "4/23/1950 0:00"),
    "guarded zeros": CLEAN.replace("007,", '="007",'),
    "markup": CLEAN.replace("Café sign", "<p><i>Café</i> sign</p>"),
    "xlsx": workbook(Objects=TYPED),
    "untidy xlsx": workbook(Objects=UNTIDY),
    "ods": open_document([HEAD, [*JUG[:4], date(1950, 4, 23), *JUG[5:]], SIGN]),
}


def test_common_headings_need_no_rules():
    jug, sign = outcomes(CLEAN)

    assert (jug.verdict.id, sign.verdict.line) == ("007", 3)
    assert texts(jug, "dc:title") == ["Krug für Öl"]
    assert texts(jug, "dcterms:extent") == ["Height (cm): 12.5"]
    assert texts(sign, "dc:creator") == ["Roe, Ann", "Doe, Jo"]
    assert links(jug, "edm:isShownBy") == ["https://museum.example/7.jpg"]
    assert "table-rules-suggested" in codes(jug)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_edm_as_the_clean_file(form):
    assert edm_of(FORMS[form]) == edm_of(CLEAN)


@pytest.mark.parametrize(
    "headings",
    [
        "Inventarnummer;Titel (de);Lizenz",
        "Numéro d'inventaire;Titre_de;Licence",
        "Objectnummer;Titel@de;Rechten",
    ],
)
def test_headings_in_other_languages_and_with_a_language(headings):
    jug = only(f"{headings}\n1;Krug;CC0\n", defaults=())

    assert (jug.verdict.id, tagged(jug, "dc:title")) == ("1", [("Krug", "de")])
    assert links(jug, "edm:rights") == [CC0]


def test_unknown_columns_stay_in_unless_they_hold_media():
    links_ = "\"['https://museum.example/1.jpg', 'https://museum.example/2.jpg']\""
    jug = only(f"ID,Title,Insurance value,Remark,Scans（x）\n1,Jug,9000,Ugly,{links_}\n")

    assert not {b"9000", b"Ugly"} & set(jug.render("edm").replace(b"<", b">").split(b">"))
    assert links(jug, "edm:hasView") == ["https://museum.example/2.jpg"]


@pytest.mark.parametrize(
    ("typed", "options", "date", "doubts"),
    [
        ("03/04/1950", (), "03/04/1950", ["table-date-order-open"]),
        ("03/04/1950", ("date-order=dmy",), "1950-04-03", []),
        ("03/04/1950", ("date-order=mdy",), "1950-03-04", []),
        ("23/04/50", (), "23/04/50", ["table-date-unclear"]),
        ("18376", (), "18376", ["table-date-unclear"]),
    ],
)
def test_an_open_date_stays_as_typed_until_an_option_settles_it(typed, options, date, doubts):
    jug = outcomes(CLEAN.replace("1950-04-23", typed), *options)[0]

    assert texts(jug, "dcterms:created") == [date]
    assert [code for code in codes(jug) if code.startswith("table-date")] == doubts


def test_a_code_page_is_reported_until_it_is_named():
    saved = "ID,Title\n1,Łódź\n".encode("cp1250")
    named = only(saved, "encoding=windows-1250")

    assert finding(only(saved, "encoding=marc-8"), "table-encoding-assumed")[4:] == (
        "Title (column B)",
        2,
    )
    assert texts(named, "dc:title") == ["Łódź"]
    assert "table-encoding-assumed" not in codes(named)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ('2,"Open,jug', "row-quote-open"),
        ("2,Jug, blue,jug", "row-too-many-cells"),
        ("1.23457E+11,Jug,jug", "table-id-rounded"),
        (",Jug,jug", "record-id-missing"),
    ],
)
def test_a_bad_row_is_named_and_spoils_no_other(row, code):
    found = outcomes(f"ID,Title,Type\n1,Cup,cup\n{row}\n3,Pot,pot\n4,Pan,pan\n", "type=IMAGE")

    assert [each.verdict.accepted for each in found] == [True, False, True, True]
    assert finding(found[1], code).line == 3


def test_a_row_number_is_never_the_key():
    assert codes(only("Title,Type\nJug,jug\n")) == ["table-id-column-missing"]


def test_a_table_of_images_is_joined_as_a_file_or_as_a_sheet():
    objects = [["Object ID", "Title", "Type"], ["1", "Jug", "jug"]]
    front, back = (f"https://museum.example/{side}.jpg" for side in ("front", "back"))
    images = [
        ["Object ID", "Image", "Photo credit"],
        ["1", front, "Roe"],
        ["1", back, "Doe"],
        ["9", back, ""],
    ]
    jug = only({"images.csv": delimited(images), "objects.csv": delimited(objects)})

    assert (links(jug, "edm:isShownBy"), links(jug, "edm:hasView")) == ([front], [back])
    assert described(jug, back) == {"dc:rights": ["Doe"]}
    assert "from row 4" in finding(jug, "table-rows-unjoined").message
    assert edm_of(workbook(Objects=objects, Images=images)) == [jug.render("edm").decode()]


def test_a_sheet_that_lists_no_objects_is_named_and_can_be_chosen():
    book = workbook(Objects=ROWS, Loans=[["Loan", "Lender"], ["L1", "Roe"]])

    assert "'Loans'" in finding(outcomes(book)[0], "table-sheet-left-out").message
    assert only(book, "sheet=loans", "id-from=Loan").verdict.id == "L1"


def test_a_sheet_with_unknown_headings_is_told_to_use_rules():
    sheet = "LOKID,LOKNAVN,FYLKE\n137470,Likollen,Oslo\n"

    assert "eck rules suggest" in finding(only(sheet), "table-headings-unknown").fix
    assert "table-headings-unknown" not in codes(only(sheet, "rules=COPY,LOKNAVN,dc:title"))


def linked_workbook(rows):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(rows[0])
    for column, (words, address) in enumerate(rows[1], 1):
        book.active.cell(2, column, words).hyperlink = address
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("save", [linked_workbook, open_document])
def test_a_hyperlink_gives_its_address_only_where_an_address_belongs(save):
    shown = ["1", "Jug", "see photo", "https://m.example/corrected"]
    row = [(words, f"https://m.example/{n}.jpg") for n, words in enumerate(shown, 1)]

    jug = only(save([["ID", "Title", "Photo", "URL"], row]))

    assert (jug.verdict.id, texts(jug, "dc:title")) == ("1", ["Jug"])
    assert links(jug, "edm:isShownBy") == ["https://m.example/3.jpg"]
    assert links(jug, "edm:isShownAt") == ["https://m.example/corrected"]


def test_a_remark_in_the_column_of_images_is_no_file_name():
    jug = only("ID,Title,Photo\n1,Jug,no photo yet\n", "media-base=https://m.example/")

    assert (links(jug, "edm:isShownBy"), "mapping-link-unusable" in codes(jug)) == ([], True)


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Dublin Core:Subject", "dc:subject"),
        ("Dublin Core:Date Created", "dcterms:created"),
        ("dc.contributor.author", "dc:creator"),
        ("dc.date.issued", "dcterms:issued"),
        ("dc.subject[en_US]", "dc:subject"),
        ("dc.date.accessioned", None),
        ("dc.description.provenance[en]", None),
        ("levelOfDescription", None),
    ],
)
def test_headings_of_repositories_and_archives(heading, field):
    cho = only(f"ID,Title,{heading}\n1,Map,1901\n").edm.cho

    assert set(cho.properties) - {"dc:identifier", "dc:title", "edm:type"} == {field} - {None}


@pytest.mark.parametrize(
    ("typed", "kind"), [("TEXT", "TEXT"), (" Sound ", "SOUND"), ("Sound box", "IMAGE")]
)
def test_europeanas_word_in_a_column_of_kinds_is_the_media_type(typed, kind):
    sheet = f"ID,Title,Type,Image\n1,Map,{typed},https://m.example/1.jpg\n"

    assert texts(only(sheet), "edm:type") == [kind]
    assert texts(only(sheet), "dc:type") == [typed.strip()]
