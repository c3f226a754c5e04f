"""What takes a server of its own: keys, listed folders, a crash, and a store on S3."""

import hashlib
import os
import secrets

import pytest
import s3fs
from moto.server import ThreadedMotoServer

from support.connector import (
    IN_SET,
    Connector,
    file,
    find,
    mets,
    package,
    premis_rights,
    representation,
)
from support.server import Server, eventually
from support.zips import zipped


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("connector")
    server = Server(folder, connector_folders=folder / "in" / "{provider}").start()
    server.post("/api/v1/providers", json={"code": "acme"})
    server.post("/api/v1/providers", json={"code": "rival"})
    acme, operator = server.post("/api/v1/providers/acme/keys").json()
    server.operator = Connector(server, "operator", operator["key"])
    (rival,) = server.post("/api/v1/providers/rival/keys", auth=server.operator.auth).json()
    server.acme = Connector(server, "acme", acme["key"])
    server.rival = Connector(server, "rival", rival["key"])
    yield server
    server.stop()


def test_a_caller_needs_its_own_name_and_key(closed):
    for auth in (None, ("acme", "wrong"), ("rival", closed.acme.auth[1])):
        response = closed.post("/connector/entity", data=mets("locked"), auth=auth)

        assert response.status_code == 401
        assert response.headers["WWW-Authenticate"].startswith("Basic")


def test_each_provider_sees_only_its_own_entities(closed):
    acme, rival = closed.acme, closed.rival
    acme.ingest(package(mets("e", representation(file("a"))), {"a": b"private"}))
    (address,) = find(acme.xml("/entity/e"), "//m:FLocat/@xlink:href")

    for path in ("entity/e", "lifecycle/e", "file/e/r1/f1", "metadata/e/DESCRIPTIVE"):
        assert (acme.get(f"/{path}").status_code, rival.get(f"/{path}").status_code) == (200, 404)
        assert rival.get(f"/{path}", provider="acme").status_code == 403
    assert find(rival.xml("/sru/files", query="entity = e"), "srw:numberOfRecords/text()") == ["0"]
    assert (
        rival.call("POST", "/entity", mets("e", representation(file(address)))).status_code == 415
    )
    assert closed.operator.get("/file/e/r1/f1").content == b"private"
    assert rival.ingest(mets("e")) == "e"
    assert closed.operator.get("/entity/e").status_code == 409
    assert closed.operator.get("/file/e/r1/f1", provider="acme").content == b"private"


def test_a_published_file_needs_no_key(closed):
    body = mets("shown", representation(file("a.jpg"), rights=premis_rights()))
    closed.acme.ingest(package(body, {"a.jpg": b"for all"}), commit="yes", **IN_SET)

    record = closed.get("/api/v1/sets/acme/art/records/shown", auth=closed.acme.auth).json()

    url = record["fields"]["edm.isShownBy"][0]["value"]
    assert closed.get(url.removeprefix(closed.url)).content == b"for all"


def test_local_files_are_read_only_below_the_providers_folder(closed, host):
    own, other = closed.folder / "in" / "acme", closed.folder / "in" / "acme2"
    for folder in (own, other):
        folder.mkdir(parents=True)
        (folder / "a b.jpg").write_bytes(b"scan")
    (own / "link").symlink_to(other / "a b.jpg")

    def status(uri):
        return closed.acme.call(
            "POST", "/entity", mets(None, representation(file(uri)))
        ).status_code

    assert status((own / "a b.jpg").as_uri()) == status(f"{own}/a b.jpg") == 201
    assert status(f"{own}/none") == status(str(own)) == 415
    assert (
        status(f"{own}/../acme2/a b.jpg") == status(f"{own}/link") == status(f"{other}/none") == 403
    )
    assert (status(host.offer("a.jpg", b"unlisted host")), host.requests) == (403, [])


def test_an_asynchronous_ingest_to_s3_survives_a_crash(tmp_path, host):
    s3 = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    s3.start()
    endpoint = f"http://127.0.0.1:{s3.get_host_and_port()[1]}"
    bucket = s3fs.S3FileSystem(endpoint_url=endpoint, key="k", secret="s", use_listings_cache=False)
    bucket.mkdir("museum")
    (tmp_path / "eck.toml").write_text(
        '[connector]\nstore = "s3://museum/files"\n'
        f'store_options = {{ endpoint_url = "{endpoint}", key = "k", secret = "s" }}\n'
    )
    large, archive = secrets.token_bytes(17 << 20), zipped({"b1": b"member"})
    files = file(host.offer("slow", large)), file("a.zip", "f2", '<stream ID="b1"/>')
    api = Connector(server := Server(tmp_path, allow_hosts="127.0.0.1"), "museum")
    try:
        server.start()
        api.call(
            "POST", "/entity-async", package(mets("e", representation(*files)), {"a.zip": archive})
        )
        eventually(lambda: host.requests)
        server.stop(kill=True)
        host.closing.set()
        (abandoned := tmp_path / "data" / "jobs" / "of-no-job").mkdir()
        (abandoned / "file-0").touch()
        for staged in abandoned.parent.glob("*/*"):
            os.utime(staged, (0, 0))
        server.start()

        assert not abandoned.exists()
        assert api.settled("e")[0] == "INGESTED"
        assert api.get("/file/e/r1/f1").content == large
        assert api.get("/file/e/r1/f1", {"Range": "bytes=-5"}).content == large[-5:]
        assert api.get("/bitstream/e/r1/f2/b1").content == b"member"
        undescribed = package(mets("e", representation(file("a")), description="<x/>"), {"a": b"x"})
        assert api.call("PUT", "/entity/e", undescribed, set="art").status_code == 415
        names = {path.rpartition("/")[2] for path in bucket.find("museum")}
        assert names == {hashlib.sha256(each).hexdigest() for each in (large, archive)}
    finally:
        server.stop()
        s3.stop()
