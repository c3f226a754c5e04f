"""Tasks that see the files of a record's entity."""

import hashlib
import secrets

from support.connector import IN_SET, Connector, file, mets, package, premis_rights, representation
from support.loopback import Loopback
from support.web_services import MARKER


def scans(master):
    private = representation(file("a.tif", "f0", MIMETYPE="image/tiff"), id="r0")
    manifest = mets("e", private, representation(file("a.jpg"), rights=premis_rights()))
    return package(manifest, {"a.tif": master, "a.jpg": b"harmless"})


def test_private_files_are_counted_and_scanned(art, clamd):
    Connector(art.server, art.provider).ingest(scans(MARKER), **IN_SET)

    assert art.perform("profileformats") == [(0, "1 (K) TIFF\n1 (S) JPEG")]
    ((status, result),) = art.perform("vscan")
    assert (status, "a.tif" in result, "a.jpg" in result) == (1, True, False)


def test_fixity_finds_rot_and_loss_in_any_version(art):
    api, old, new = Connector(art.server, art.provider), *map(secrets.token_bytes, (9, 9 << 20))
    api.ingest(scans(old), **IN_SET)
    api.put("/entity/e", scans(new))
    art.supply("no-entity")
    (intact, skipped) = art.perform("fixity")
    assert (intact, skipped[0]) == ((0, f"Item: {art.handle}/e: 3 verified, none damaged."), 2)

    def stored(content):
        return next(art.server.settings["data"].rglob(hashlib.sha256(content).hexdigest()))

    stored(new).write_bytes(new[:-1] + bytes([new[-1] ^ 1]))
    stored(old).unlink()

    status, result = art.perform("fixity")[0]
    assert status == 1
    assert "(f0, version 2): Its sha256 is" in result
    assert "(f0, version 1): The file is missing" in result
    for content in (old, new):
        api.put("/entity/e", scans(content))
    assert art.perform("fixity")[0] == intact


def test_fixity_checks_a_referenced_file_against_its_mets(art):
    with Loopback() as host:  # whose every file is empty
        right = file(f"{host.url}/a", "f1", CHECKSUM=hashlib.md5().hexdigest())
        body = mets("e", representation(right, file(f"{host.url}/b", "f2", CHECKSUM="0" * 32)))
        Connector(art.server, art.provider).ingest(body, storage="referenced", **IN_SET)

        ((status, result),) = art.perform("fixity")

    assert (status, "(f1" in result, "(f2, version 1): Its md5 is" in result) == (1, False, True)
