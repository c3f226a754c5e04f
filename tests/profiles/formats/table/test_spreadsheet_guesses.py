"""What is published from a spreadsheet that came without rules, and what stays in."""

import pytest

from support.crosswalk import finding, links, texts
from support.exports import only

OBJECTS = "Object ID,Title,Object name,Date\n1,Jug,jug,1950\n"


@pytest.mark.parametrize(
    "heading",
    [
        "Appraisal description",
        "Exhibition title",
        "Accession description",
        "Mount materials",
        "Date (entered)",
        "Date/Time Modified",
        "Place (current)",
        "Ort (Depot)",
        "Artist (address)",
        "Artist/Nationality",
        "Title (type)",
        "Image file size",
        "Object file",
        "Creator ULAN",
        "has_no_known_copyright",
    ],
)
def test_a_heading_that_only_contains_a_known_word_stays_in(heading):
    jug = only(f"ID,Title,{heading}\n1,Jug,4711\n", "media-base=https://m.example/")

    assert b"4711" not in jug.render("edm")


@pytest.mark.parametrize("heading", ["Receipt scan file", "Artist photo", "Exhibition photo URL"])
def test_a_picture_of_something_else_is_not_the_objects(heading):
    jug = only(f"ID,Title,{heading}\n1,Jug,https://m.example/7.jpg\n")

    assert links(jug, "edm:isShownBy") == []


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Primary Maker", "dc:creator"),
        ("Artist Display Name", "dc:creator"),
        ("Artist/Maker", "dc:creator"),
        ("Creator (last, first)", "dc:creator"),
        ("dateText", "dcterms:created"),
        ("Date (YYYY-MM-DD)", "dcterms:created"),
        ("Date / Period", "dcterms:created"),
        ("Public description", "dc:description"),
        ("açıklama-description", "dc:description"),
        ("provenance_text", "dcterms:provenance"),
        ("Dimensions (framed)", "dcterms:extent"),
    ],
)
def test_a_harmless_word_leaves_a_heading_its_meaning(heading, field):
    assert texts(only(f"ID,Title,{heading}\n1,Jug,1901\n"), field) == ["1901"]


def test_a_thumbnail_is_no_further_view():
    small, large = "https://m.example/s.jpg", "https://m.example/l.jpg"
    jug = only(f"ID,Title,image_thumb,primary_image\n1,Jug,{small},{large}\n")

    assert (links(jug, "edm:object"), links(jug, "edm:isShownBy")) == ([small], [large])
    assert links(jug, "edm:hasView") == []


def test_a_makers_life_is_not_the_objects_date():
    row = "\n1,Jug,Dutch,1853,1890\n"
    life = only(f"ID,Title,Nationality,BeginDate,EndDate{row}")
    making = only(f"ID,Title,Nationality,Object Begin Date,Object End Date{row}")

    assert texts(life, "dcterms:created") == []
    assert texts(making, "dcterms:created") == ["1853/1890"]


def test_zero_is_no_size_and_no_date():
    jug = only("ID,Title,Date,Height,Depth,Duration (sec.),Size\n1,Jug,0000-00-00,0.5,0.00,30,0\n")

    assert texts(jug, "dcterms:extent") == ["Height: 0.5", "Duration (sec.): 30"]
    assert texts(jug, "dcterms:created") == []


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("conservation.csv", "Object ID,Description\n1,4711\n"),
        ("insurance.csv", "Object ID,Sum\n1,4711\n"),
        ("donors.csv", "Object ID,Display name\n1,4711\n"),
        ("exhibitions.csv", "Object ID,Title,Start date,End date,City\n1,4711,4711,4711,4711\n"),
        ("Publications.csv", "ObjectID,Title\n1,4711\n1,4712\n"),
    ],
)
def test_a_table_about_other_things_gives_neither_records_nor_values(name, table):
    jug = only({name: table, "objects.csv": OBJECTS})

    assert texts(jug, "dc:title") == ["Jug"]
    assert b"4711" not in jug.render("edm")


def test_rules_can_still_publish_such_a_table():
    files = {"exhibitions.csv": "Object ID,Title\n1,Pots\n", "objects.csv": OBJECTS}
    jug = only(files, "rules=EXTEND\nCOPY,exhibitions.Title,dc:relation")

    assert texts(jug, "dc:relation") == ["Pots"]


def test_the_dates_in_a_table_of_people_are_theirs():
    people = "ObjectID,Display name,Born,Died,Display date,Role\n1,Roe,1837,1918,1837-1918,Artist\n"
    pages = "object_id,URL\n1,https://m.example/jug\n"
    jug = only({"constituents.csv": people, "objects.csv": OBJECTS, "pages.csv": pages})

    assert (texts(jug, "dc:creator"), texts(jug, "dcterms:created")) == (["Roe"], ["1950"])
    assert links(jug, "edm:isShownAt") == ["https://m.example/jug"]


def test_a_url_in_a_table_of_media_is_a_file():
    jug = only({"media.csv": "Object ID,URL\n1,https://m.example/7\n", "objects.csv": OBJECTS})

    assert links(jug, "edm:isShownBy") == ["https://m.example/7"]


def test_joined_rows_come_in_the_order_that_a_column_gives_them():
    rows = [f"1,https://m.example/{rank}.jpg,{rank}" for rank in ("", "10", "2")]
    images = "\n".join(["Object ID,Image,SortOrder", *rows])
    jug = only({"images.csv": images, "objects.csv": OBJECTS})

    assert links(jug, "edm:isShownBy") == ["https://m.example/2.jpg"]
    assert links(jug, "edm:hasView") == ["https://m.example/10.jpg", "https://m.example/.jpg"]


def test_a_row_without_an_id_is_told_of_another_column_that_has_one():
    found = only("accessionNumber,identifier,title\n,F1,Shipyard\n")

    assert found.verdict.id is None
    assert "--id-from 'identifier'" in finding(found, "record-id-missing").fix
