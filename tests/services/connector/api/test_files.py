"""Managed and referenced content."""

import hashlib
import io
import secrets
import tarfile
import zlib

import pytest

from support.connector import file, mets, package, representation
from support.zips import zipped

DIGITS = b"0123456789"


def holding(*files):
    return mets("e", representation(*files))


def stored_copies(server, content):
    return list(server.settings["data"].rglob(hashlib.sha256(content).hexdigest()))


def test_referenced_content_redirects_and_is_never_fetched(api, host):
    url = host.offer("a.jpg", DIGITS) + "?size=a%2Fb"

    api.ingest(holding(file(url, streams='<stream ID="b1"/>')), storage="referenced")
    api.put("/entity/e", api.get("/entity/e").content)

    for path in ("/file/e/r1/f1", "/bitstream/e/r1/f1/b1"):
        response = api.get(path)
        assert (response.status_code, response.headers["Location"]) == (302, url)
    assert not host.requests


@pytest.mark.parametrize(
    ("kind", "checksum"),
    [
        ("MD5", hashlib.md5(DIGITS).hexdigest().upper()),
        ("sha1", hashlib.sha1(DIGITS).hexdigest()),
        ("", hashlib.sha512(DIGITS).hexdigest()),
        ("CRC32", f"{zlib.crc32(DIGITS):x}"),
        ("Adler-32", f"{zlib.adler32(DIGITS):x}"),
    ],
)
def test_checksums_are_verified(api, kind, checksum):
    body = holding(file("a.jpg", CHECKSUM=checksum, CHECKSUMTYPE=kind))

    refused = api.call("POST", "/entity", package(body, {"a.jpg": DIGITS[::-1]}))

    assert (refused.status_code, refused.json()["code"]) == (415, "wrong-checksum")
    assert api.ingest(package(body, {"a.jpg": DIGITS})) == "e"


@pytest.mark.parametrize("path", ["/entity", "/entity-async"])
def test_a_failed_ingest_leaves_nothing_and_takes_nothing(api, server, path):
    kept, fresh = secrets.token_bytes(20), secrets.token_bytes(20)
    api.ingest(
        package(mets("other", representation(file("a"), file("b", "f2"))), {"a": kept, "b": kept})
    )
    body = holding(file("a"), file("b", "f2"), file("c", "f3", SIZE=11))

    response = api.call("POST", path, package(body, {"a": kept, "b": fresh, "c": DIGITS}))

    assert "SIZE is 11" in (api.settled("e")[1] if response.ok else response.text)
    assert api.get("/entity/e").status_code == 404
    assert (len(stored_copies(server, kept)), stored_copies(server, fresh)) == (1, [])
    staged = (server.settings["data"] / "jobs").glob("*/file-*")
    assert fresh not in [each.read_bytes() for each in staged]


def test_an_update_that_fails_after_storing_takes_its_content_out_again(api, server):
    fresh = secrets.token_bytes(20)
    api.ingest(mets("e"))
    body = mets("e", representation(file("a")), description="<unknown/>")

    response = api.call("PUT", "/entity/e", package(body, {"a": fresh}), set="art")

    assert (response.json()["code"], stored_copies(server, fresh)) == ("no-description", [])


def test_ranges_are_honoured(api):
    streams = '<stream ID="b1" BEGIN="2" END="6" BETYPE="BYTE"/>'
    api.ingest(package(holding(file("a", streams=streams)), {"a": DIGITS}))

    def answer(wanted, path="/file/e/r1/f1", **headers):
        response = api.get(path, {"Range": f"bytes={wanted}", **headers})
        return response.status_code, response.headers.get("Content-Range"), response.content

    assert answer("2-4") == (206, "bytes 2-4/10", b"234")
    assert answer("8-") == answer("-2") == answer("8-99") == (206, "bytes 8-9/10", b"89")
    assert answer("10-")[:2] == answer("-0")[:2] == (416, "bytes */10")
    assert (
        answer("4-2")
        == answer("x")
        == answer("2-4", **{"If-Range": '"old"'})
        == (200, None, DIGITS)
    )
    assert answer("1-", "/bitstream/e/r1/f1/b1") == (206, "bytes 1-4/5", b"3456")
    head = api.call("HEAD", "/file/e/r1/f1").headers
    assert head["Content-Length"] == "10"
    assert api.get("/file/e/r1/f1", {"If-None-Match": head["ETag"]}).status_code == 304


def tar_of(files):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as tar:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            tar.addfile(entry, io.BytesIO(content))
    return data.getvalue()


@pytest.mark.parametrize("pack", [zipped, tar_of])
def test_a_bitstream_names_a_member_of_an_archive(api, pack):
    streams = '<stream ID="a.txt"/><stream ID="b2" OWNERID="in/b.txt"/><stream ID="absent"/>'
    archive = pack({"a.txt": b"first", "in/b.txt": DIGITS})

    api.ingest(package(holding(file("all", streams=streams)), {"all": archive}))

    assert api.get("/bitstream/e/r1/f1/a.txt").content == b"first"
    assert api.get("/bitstream/e/r1/f1/b2", {"Range": "bytes=7-"}).content == b"789"
    assert api.get("/bitstream/e/r1/f1/absent").status_code == 404


@pytest.mark.parametrize(
    ("stated", "served", "how"),
    [
        ("text/html", "text/html", "attachment"),
        ("image/SVG+XML", "image/SVG+XML", "attachment"),
        ("image/png\nX: y", "application/octet-stream", "attachment"),
        ("image/png", "image/png", "inline"),
    ],
)
def test_a_stored_file_cannot_run_as_a_page(api, stated, served, how):
    api.ingest(package(holding(file("a", MIMETYPE=stated)), {"a": b"<script>alert(1)</script>"}))

    headers = api.get("/file/e/r1/f1").headers

    assert (headers["Content-Type"], headers["X-Content-Type-Options"]) == (served, "nosniff")
    assert headers["Content-Security-Policy"].startswith("sandbox;")
    assert headers["Content-Disposition"].startswith(how)


def test_no_folder_is_read_unless_it_is_listed(api, tmp_path):
    (tmp_path / "a.jpg").write_bytes(DIGITS)

    response = api.call("POST", "/entity", holding(file((tmp_path / "a.jpg").as_uri())))

    assert (response.status_code, response.json()["code"]) == (403, "folder-not-listed")
