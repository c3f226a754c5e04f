import pytest

from eck_profiles.batch.collection import CollectionChecks, europeana_id, two_objects
from support.verdicts import verdict


def codes(*verdicts, media_files=()):
    checks = CollectionChecks(media_files)
    for each in verdicts:
        checks.check(each)
    return [[f.code for f in each.findings] for each in (*verdicts, *checks.unused_media())]


@pytest.mark.parametrize(
    ("others", "expected"),
    [
        ({}, False),
        ({"recordID": ["2"]}, True),
        ({"recordID": ["2", "1"]}, False),
        ({"recordID": ["2"], "workID": ["A"]}, False),
        ({"recordID": [], "objectPublishedID": ["x"]}, False),
    ],
)
def test_two_objects_disagree_in_most_other_identifiers(others, expected):
    first = {"lidoRecID": ["key"], "recordID": ["1"], "workID": ["A"]}
    assert two_objects(first, {"lidoRecID": ["key"]} | others) is expected


def test_the_first_record_with_an_id_stands_and_the_fix_names_a_better_key():
    checks = CollectionChecks()
    first = verdict(digest="a", line=7, identifiers={"recordID": ["1"]})
    second = verdict(digest="b", identifiers={"recordID": ["2"]})
    repeat = verdict(digest="a")

    assert [checks.check(each) for each in (first, second, repeat)] == [True, False, False]
    assert [each.accepted for each in (first, second, repeat)] == [True, False, True]
    assert "export.xml, line 7" in second.findings[0].message
    assert "--id-from recordID" in second.findings[0].fix
    assert repeat.findings[0].code == "record-repeated"


def test_records_without_an_id_do_not_clash():
    assert codes(verdict(None), verdict(None)) == [[], []]


@pytest.mark.parametrize(
    ("about", "expected"),
    [
        ("http://museum.example/obj/A-1", "obj_A_1"),
        ("https://museum.example/obj/A-1", "https___museum_example_obj_A_1"),
        ("#Inv. 7ä", "_Inv__7_"),
    ],
)
def test_the_europeana_id_keeps_only_letters_and_digits(about, expected):
    assert europeana_id(about) == expected


def test_ids_that_europeana_cannot_tell_apart_clash():
    run = [verdict(key, about=f"#{key}") for key in ("A-1", "a-1", "A.1")]
    assert codes(*run) == [[], [], ["europeana-id-clash"]]


@pytest.mark.parametrize(("shared", "expected"), [(255, ["title-repeated"]), (254, [])])
def test_titles_are_compared_by_their_first_255_characters_in_capitals(shared, expected):
    first = verdict("1", titles=("a" * shared + "x",) * 2)
    assert codes(first, verdict("2", titles=("A" * shared + "y",))) == [[], expected]


def test_media_files_and_the_records_that_name_them_are_matched():
    files = ["up.zip/img/JUG.tif", "up.zip/bla\u030a.jpg", "up.zip/a b.jpg", "up.zip/spare.jpg"]
    run = [
        verdict("1", media=("C:\\Photos\\jug.TIF", "blå.jpg", "https://museum.example/a%20b.jpg")),
        verdict("2", media=("https://museum.example/elsewhere.jpg", "lost.jpg")),
    ]
    assert codes(*run, media_files=files) == [[], ["media-file-missing"], ["media-file-unused"]]


def test_a_plain_file_is_not_expected_to_bring_media():
    assert codes(verdict(media=("jug.tif",))) == [[]]
