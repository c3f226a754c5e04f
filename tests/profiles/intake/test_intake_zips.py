import csv
import zipfile
from collections import Counter

import pytest

from eck_profiles.intake import Limits, list_media, split_file, split_paths
from eck_profiles.options import RecordOptions
from support.lido import record
from support.zips import zipped

LIDO = record().encode()
JPEG = b"\xff\xd8\xff\xe0"


@pytest.fixture
def split(tmp_path):
    def split(data, **limits):
        (tmp_path / "upload").write_bytes(data)
        return told(split_file(tmp_path / "upload", "up", RecordOptions(), Limits(**limits)))

    return split


def told(records):
    return [(r.file, r.findings[0].code if r.findings else r.format) for r in records]


def test_a_zip_is_read_in_sorted_order_without_its_litter_and_companions(split):
    files = {
        "z/b.xml": LIDO,
        "z/": "",
        "a.txt": LIDO,
        "inner.dat": zipped({"c": LIDO}),
        "__MACOSX/z/._b.xml": b"\0\5",
        "z/._b.xml": b"\0\5",
        "z/.DS_Store": b"\0",
        "Thumbs.db": b"\0",
        "README": "Our export",
        "index.html": "<p>Our export<br>",
        "notes.docx": zipped({"word/document.xml": "<document/>"}),
        "img/jug": JPEG,
    }
    assert split(zipped(files)) == [
        ("up/a.txt", "lido"),
        ("up/inner.dat/c", "lido"),
        ("up/z/b.xml", "lido"),
    ]


@pytest.mark.parametrize(
    ("content", "code"),
    [(b"", "file-empty"), (bytes(99), "file-format-unknown"), (b"PK\3\4..", "zip-broken")],
)
def test_a_member_that_should_hold_records_is_never_passed_over(split, content, code):
    assert split(zipped({"a.xml": content, "b.xml": LIDO})) == [
        ("up/a.xml", code),
        ("up/b.xml", "lido"),
    ]


@pytest.mark.parametrize("files", [{}, {"README.txt": "Hello"}, {"jug.jpg": JPEG}])
def test_a_zip_without_records_is_unreadable(split, files):
    assert split(zipped(files)) == [("up", "file-no-records")]


def test_a_zip_cut_short_is_unreadable(split):
    assert split(zipped({"a.xml": LIDO})[:-30]) == [("up", "zip-broken")]


def test_a_damaged_member_does_not_stop_the_others(split):
    data = zipped({"a.xml": LIDO, "b.xml": LIDO}, zipfile.ZIP_STORED).replace(b"Blue", b"Glue", 1)
    assert split(data) == [("up/a.xml", "zip-broken"), ("up/b.xml", "lido")]


def test_damage_anywhere_in_a_zip_raises_nothing(split):
    data = zipped({"a.xml": "<lido><a/></lido>", "é.zip": zipped({"b": "<lido/>"})})
    assert all(split(data[:at] + b"\xff" + data[at + 1 :]) for at in range(len(data)))


def test_an_encrypted_member_is_named(split):
    data = bytearray(zipped({"a.xml": LIDO, "b.xml": LIDO}))
    data[data.index(b"PK\1\2") + 8] |= 1
    assert split(data) == [("up/a.xml", "zip-encrypted"), ("up/b.xml", "lido")]


def test_zips_past_the_limits_are_refused_unopened(split):
    padded = zipped({"a.xml": LIDO + b" " * 5_000_000})
    assert split(padded) == [("up/a.xml", "lido")]
    assert split(padded, ratio_from=1_000_000) == [("up", "limit-exceeded")]
    assert split(padded, unpacked=1_000_000) == [("up", "limit-exceeded")]
    assert split(zipped({"in": padded}), zip_nesting=1) == [("up/in", "limit-exceeded")]


def test_folders_are_read_in_sorted_order_and_their_media_is_listed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in {"in/b.xml": LIDO, "in/a/c.xml": LIDO, "media/jug.tif": b"II*\0"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    (tmp_path / "in/loop").symlink_to(tmp_path / "in")
    (tmp_path / "in/lost.xml").symlink_to("nowhere")

    assert told(split_paths(["media", "in"], RecordOptions())) == [
        ("in/a/c.xml", "lido"),
        ("in/b.xml", "lido"),
        ("in/lost.xml", "file-unreadable"),
    ]
    assert list_media("media", "media", RecordOptions()) == ["media/jug.tif"]


def test_every_real_lido_file_gives_its_known_number_of_records(corpus):
    folder = corpus / "data/lido"
    with (folder / "verdicts.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["records"].isdigit()]
    expected = {str(folder / row["file"]): int(row["records"]) for row in rows}
    found = Counter(record.file for record in split_paths(expected, RecordOptions()))
    assert found == {file: max(count, 1) for file, count in expected.items()}
