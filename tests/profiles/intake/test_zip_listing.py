import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eck_profiles.intake import split_file
from eck_profiles.intake.zip_listing import ZipListing
from eck_profiles.options import RecordOptions
from support.lido import record
from support.zips import zipped

FILES = {"b/é.xml": b"two" * 99, "a.xml": b"nil", "b.xml": b"three", "b/a.xml": b"one"}


@pytest.mark.parametrize("zip64", [False, True])
@pytest.mark.parametrize("before", [b"", b"PK\x07\x08"])
def test_members_come_in_order_with_their_content(monkeypatch, zip64, before):
    if zip64:  # makes zipfile write every number as a large one
        monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 1)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = b"a comment"
        for name, content in FILES.items():
            archive.writestr(name, content)

    listing = ZipListing(io.BytesIO(before + file.getvalue()))

    read = [(member.filename, listing.open(member).read()) for member in listing]
    assert read == [(name, FILES[name]) for name in ("a.xml", "b/a.xml", "b/é.xml", "b.xml")]
    assert listing.unpacked_size == sum(map(len, FILES.values()))


@given(st.dictionaries(st.integers(1, 250), st.integers(0, 255), min_size=1, max_size=4))
def test_a_damaged_directory_gives_records_or_findings(tmp_path_factory, changes):
    data = bytearray(zipped({"a.xml": record("a"), "b.xml": record("b")}))
    for from_end, byte in changes.items():
        data[-from_end] = byte
    path = tmp_path_factory.getbasetemp() / "damaged.zip"
    path.write_bytes(data)

    found = list(split_file(path, "damaged.zip", RecordOptions()))

    assert found
    assert all(each.format == "lido" or each.findings for each in found)
