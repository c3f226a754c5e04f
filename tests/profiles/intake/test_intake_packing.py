"""Zips in other methods than deflate, gzip, and the kinds of file that are only named."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
import tracemalloc
import zipfile

import pytest
import zstandard

from eck_profiles.formats.files import decompression, zips
from eck_profiles.intake import Limits, mets_packages, split_file
from eck_profiles.options import RecordOptions
from eck_shared.errors import BadInputError
from support.lido import record
from support.sword import mets_package
from support.zips import DEFLATE_64, with_directory_field, zipped

LIDO = record().encode()
SHEET = "ID,Title\n" + "".join(f"{number},Jug {number}\n" for number in range(9000))
METHOD, CRC, SIZE = (10, "<H"), (16, "<L"), (24, "<L")

each_method = pytest.mark.parametrize(
    "method", [DEFLATE_64, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA], ids=["deflate64", "bzip2", "lzma"]
)


@pytest.fixture
def split(tmp_path):
    def split(data, **limits):
        (tmp_path / "upload").write_bytes(data)
        return list(split_file(tmp_path / "upload", "up", RecordOptions(), Limits(**limits)))

    return split


def told(records):
    return [r.findings[0].code if r.findings else r.format for r in records]


def tarred(content):
    data, member = io.BytesIO(), tarfile.TarInfo("export.xml")
    member.size = len(content)
    with tarfile.open(fileobj=data, mode="w") as archive:
        archive.addfile(member, io.BytesIO(content))
    return data.getvalue()


@each_method
def test_every_method_gives_the_records_that_deflate_gives(split, method):
    inner = zipped({"c.xml": LIDO, "noise.jpg": random.Random(1).randbytes(200_000)})
    files = {"a.xml": LIDO, "b.csv": SHEET, "c.zip": inner, "d.txt": b"", "e.xml": b""}

    records = split(zipped(files, method))

    assert records == split(zipped(files))
    assert told(records) == ["lido", *["csv"] * 9000, "lido", "file-empty"]


@each_method
def test_a_member_is_read_in_level_memory_however_well_it_packs(method):
    size = 40_000_000
    with zips.Archive(io.BytesIO(zipped({"a": bytes(size)}, method))) as archive:
        tracemalloc.start()
        with archive.open("a") as stream:
            read = sum(map(len, iter(lambda: stream.read(1 << 16), b"")))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert read == size
    assert peak < size / 2


def test_deflate64_keeps_none_of_its_input():
    noise = random.Random(1).randbytes(2_000_000)
    with zips.Archive(io.BytesIO(zipped({"a": noise}, DEFLATE_64))) as archive:
        tracemalloc.start()
        with archive.open("a") as stream:
            assert stream.read() == noise
        kept = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
    assert kept < len(noise) / 4


@each_method
def test_a_member_can_be_read_from_any_position(method):
    noise = random.Random(2).randbytes(300_000)
    with zips.Archive(io.BytesIO(zipped({"a": noise}, method))) as archive, archive.open("a") as a:
        assert a.seek(0, io.SEEK_END) == len(noise)
        for start in (200_000, 5, 299_990):
            a.seek(start)
            assert a.read(20) == noise[start : start + 20]


@each_method
@pytest.mark.parametrize(("field", "value"), [(CRC, 1), (SIZE, 100), (SIZE, len(LIDO) + 9000)])
def test_a_member_that_is_not_as_declared_is_damaged(split, method, field, value):
    data = with_directory_field(zipped({"a.xml": LIDO, "b.xml": LIDO}, method), *field, value)
    assert told(split(data))[-2:] == ["zip-broken", "lido"]


@each_method
def test_damage_anywhere_raises_nothing_and_changes_no_record(split, method):
    data = zipped({"a.xml": "<lido><a/></lido>"}, method)
    for at in range(len(data)):
        records = split(data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :])
        assert records
        assert {r.data for r in records} <= {b"", b"<lido><a/></lido>"}


@each_method
def test_the_limits_hold_for_every_method(split, method):
    padded = zipped({"a.xml": LIDO + b" " * 5_000_000}, method)
    assert told(split(padded, ratio_from=1_000_000)) == ["limit-exceeded"]


def test_an_lzma_dictionary_that_would_fill_memory_is_refused(split, monkeypatch):
    monkeypatch.setattr(decompression, "LARGEST_DICTIONARY", 1 << 20)
    files = {"a.xml": LIDO + b" " * 2_000_000, "b.xml": LIDO}
    large, small = split(zipped(files, zipfile.ZIP_LZMA))
    assert told([large, small]) == ["limit-exceeded", "lido"]
    assert "Make the zip again" in large.findings[0].message


def test_a_method_that_is_not_read_is_named(split):
    (only,) = split(with_directory_field(zipped({"a.xml": LIDO}), *METHOD, 98))
    assert "PPMd" in only.findings[0].message
    assert "deflate" in only.findings[0].fix


@each_method
def test_a_mets_package_is_verified_in_every_method(method):
    with zipfile.ZipFile(io.BytesIO(mets_package({"a.xml": LIDO}, checksum="0"))) as plain:
        data = zipped({name: plain.read(name) for name in plain.namelist()}, method)
    with zips.Archive(io.BytesIO(data)) as archive, pytest.raises(BadInputError, match="its MD5"):
        mets_packages.verify(archive, Limits())


@pytest.mark.parametrize(
    "data", [LIDO, SHEET.encode(), zipped({"a": LIDO})], ids=["lido", "csv", "zip"]
)
def test_a_gzip_file_gives_what_its_content_gives(split, data):
    assert split(gzip.compress(data)) == split(data)


def test_a_gzip_file_is_read_in_a_zip_and_in_several_parts(split):
    parts = gzip.compress(LIDO[:100]) + gzip.compress(LIDO[100:])
    assert told(split(zipped({"a.xml.gz": parts}))) == ["lido"]


def test_a_gzip_file_that_is_cut_short_says_so(split):
    assert told(split(gzip.compress(LIDO)[:-20])) == ["zip-broken"]


def test_a_gzip_file_is_read_up_to_the_limits(split):
    padded = gzip.compress(b"<all>" + LIDO + b" " * 20_000_000 + b"</all>")
    assert told(split(padded)) == ["lido"]
    assert told(split(padded, ratio_from=1_000_000, ratio=50))[-1] == "limit-exceeded"
    assert told(split(padded, unpacked=1_000_000))[-1] == "limit-exceeded"
    assert told(split(gzip.compress(padded), zip_nesting=1)) == ["limit-exceeded"]
    twice = zipped({"a.gz": padded, "b.gz": padded})
    assert told(split(twice, unpacked=30_000_000)).count("limit-exceeded") == 1


OTHERS = {
    "7-Zip": (b"7z\xbc\xaf\x27\x1c\0\4", "Unpack"),
    "RAR": (b"Rar!\x1a\x07\x01\0", "Unpack"),
    "tar": (gzip.compress(tarred(SHEET.encode())), "Unpack"),
    "bzip2": (bz2.compress(LIDO), "Unpack"),
    "xz": (lzma.compress(LIDO), "Unpack"),
    "Zstandard": (zstandard.compress(LIDO), "Unpack"),
    "Access": (b"\0\1\0\0Standard ACE DB\0", "CSV"),
    "SQLite": (b"SQLite format 3\0", "CSV"),
    "JSON": (b'[\n {"o:id": 1, "o:title": "Jug"}]', "CSV"),
    ".mrk": (b"=LDR  00714cam a2200205 a 4500\n=001  12\n", "ISO 2709"),
    ".xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xlsx"),
}


@pytest.mark.parametrize("kind", OTHERS)
def test_a_kind_of_file_that_is_not_read_is_named_with_what_to_do(split, kind):
    data, advice = OTHERS[kind]
    ((finding,),) = (each.findings for each in split(data))
    assert kind in finding.message
    assert advice in finding.fix
