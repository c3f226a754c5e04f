import hashlib
import io
import zipfile
from base64 import b64encode, encodebytes

import pytest
import requests
from lxml import etree

from support import oai
from support.lido import record, wrap
from support.server import Server, eventually
from support.sword import BINARY, ERROR, METS, METS_1, SIMPLE_ZIP, mets_package
from support.zips import zipped

NS = {
    "a": "http://www.w3.org/2005/Atom",
    "app": "http://www.w3.org/2007/app",
    "s": "http://purl.org/net/sword/terms/",
    "s1": "http://purl.org/net/sword/",
    "dct": "http://purl.org/dc/terms/",
}
ENTRY = """<entry xmlns="http://www.w3.org/2005/Atom" xmlns:d="http://purl.org/dc/terms/">
  <title>Jugs</title><d:abstract xml:lang="de">{}</d:abstract><odd xmlns="urn:x"/></entry>"""
ATOM = {"Content-Type": "application/atom+xml;type=entry"}
NAMED = {"Content-Disposition": "attachment; filename=a.xml"}
LABEL = '<dc:title xmlns:dc="http://purl.org/dc/elements/1.1/">The package</dc:title>'
JUG = wrap(record("a"))


def find(response, path):
    return etree.fromstring(response.content).xpath(path, namespaces=NS)


def error_of(response):
    return response.status_code, find(response, "string(@href)").removeprefix(ERROR)


def link(receipt, relation):
    return find(receipt, f"a:link[@rel='{relation}']/@href")[0]


def verdict(receipt):
    """The statement's state and its description, once the deposit has been processed."""

    def settled():
        statement = requests.get(link(receipt, NS["s"] + "statement"), timeout=60)
        (state,) = find(statement, "a:category")
        return "queued" not in state.get("term") and (state.get("term").split(":")[-1], state.text)

    return eventually(settled)


def send(method, url, data=None, **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    return requests.request(method, url, data=data, headers=NAMED | headers, timeout=60)


@pytest.fixture
def deposit(server, provider, api):
    api("PATCH", description="Jugs & pots")
    return lambda data=JUG, root="sword2", **headers: send(
        "POST", f"{server.url}/{root}/{provider}/jugs", data, **headers
    )


@pytest.fixture
def published(server, provider, publish):
    def keys():
        publish()
        return sorted(oai.live(server, provider))

    return keys


@pytest.mark.usefixtures("deposit")
def test_each_service_document_has_a_collection_for_each_set(server, provider):
    old = server.get("/sword/servicedocument", headers={"X-On-Behalf-Of": provider})
    new = server.get("/sword2/servicedocument", headers={"On-Behalf-Of": provider})

    assert old.headers["Content-Type"] == "application/atomsvc+xml"
    assert find(old, "s1:version/text() | s1:noOp/text()") == ["1.3", "true"]
    assert find(old, "//app:collection/@href") == [f"{server.url}/sword/{provider}/jugs"]
    assert METS_1 in find(old, "//s1:acceptPackaging[@q]/text()")
    assert find(new, "//s:acceptPackaging/text()") == [SIMPLE_ZIP, METS, BINARY]
    assert find(new, "//app:accept/@alternate | //dct:abstract/text()") == [
        *("multipart-related", "Jugs & pots")
    ]


@pytest.mark.parametrize(
    ("packaging", "package"),
    [
        (BINARY, wrap(record("a"), record("b"))),
        (SIMPLE_ZIP, zipped({"a.xml": JUG, "more/b": record("b")})),
        (METS, mets_package({"a.xml": JUG, "b.xml": record("b")}, "<mods xmlns='urn:mods'/>")),
        (METS_1, mets_package({"b.xml": record("b")}, embedded=record("a"))),
        (METS, mets_package({"b.xml": record("b")}, embedded=LABEL + record("a"))),
        (METS, mets_package({}, embedded=record("a") + record("b") + LABEL)),
    ],
    ids=["file", "zip", "mets", "mets-embedded", "label first", "label last"],
)
def test_every_kind_of_package_gives_its_records(deposit, published, packaging, package):
    receipt = deposit(package, Packaging=packaging)

    assert (receipt.status_code, receipt.headers["Location"]) == (201, link(receipt, "edit"))
    assert published() == ["a", "b"]
    assert verdict(receipt) == ("published", "2 accepted, 0 rejected, 2 published.")


def test_version_1_names_the_depositor_and_reads_a_bare_file_name(deposit, provider, published):
    headers = {"Content-Disposition": "filename=a%20b.zip", "User-Agent": "CMS <1>"}
    entry = deposit(zipped({"a": JUG}), "sword", X_On_Behalf_Of=provider, **headers)

    assert entry.status_code == 201
    assert find(entry, "a:title/text() | */a:name/text() | s1:userAgent/text()") == [
        *("a b.zip", "operator", provider, "CMS <1>")
    ]
    assert send("GET", find(entry, "a:content/@src")[0]).content == entry.request.body
    assert published() == ["a"]


def test_a_no_op_gives_the_verdict_and_stores_nothing(server, provider, deposit, published):
    package = wrap(record("a"), record("b", rights=None))

    entry = deposit(package, "sword", X_No_Op="true", X_Verbose="true")

    assert find(entry, "s1:noOp/text()") == ["true"]
    assert "1 accepted, 1 rejected" in find(entry, "string(s1:verboseDescription)")
    assert published() == find(server.get(f"/sword2/{provider}/jugs"), "a:entry") == []


@pytest.mark.parametrize("spell", [bytes.hex, lambda d: d.hex().upper(), b64encode])
def test_a_checksum_is_checked_in_either_spelling(deposit, spell):
    right, wrong = (spell(hashlib.md5(data).digest()) for data in (JUG, b"other"))

    assert deposit(Content_MD5=right).status_code == 201
    assert error_of(deposit(Content_MD5=wrong)) == (412, "ErrorChecksumMismatch")


def test_what_is_refused_gets_an_error_document_and_leaves_nothing(server, provider, deposit):
    stored = set((server.folder / "data/deposits").glob("*/*"))
    collection = f"{server.url}/sword2/{provider}/jugs"
    refusals = {
        (415, "ErrorContent"): [
            deposit(Packaging="urn:bagit"),
            deposit(Packaging=SIMPLE_ZIP),
            deposit(b"%PDF-1.4\n\0\1"),
            deposit(zipped({"a.xml": JUG})[:-30], Content_Type="application/zip"),
            deposit(zipped({"a.xml": JUG}), Packaging=METS),
            deposit(mets_package({"missing.xml": None}), Packaging=METS),
            deposit(ENTRY, "sword", **ATOM),
        ],
        (412, "ErrorChecksumMismatch"): [
            deposit(mets_package({"a.xml": JUG}, checksum="0" * 32), Packaging=METS)
        ],
        (400, "ErrorBadRequest"): [
            deposit(b""),
            deposit(In_Progress="perhaps"),
            deposit(**{"Content-Disposition": "attachment"}),
            deposit("<entry", **ATOM),
            deposit(Content_Type="multipart/related; boundary=x"),
        ],
        (403, "TargetOwnerUnknown"): [deposit(On_Behalf_Of="nobody")],
        (405, "MethodNotAllowed"): [send("DELETE", collection)],
        (404, "urn:eck:error:no-such-set"): [send("POST", f"{collection}2", JUG)],
    }

    for expected, answers in refusals.items():
        assert [error_of(answer) for answer in answers] == [expected] * len(answers)
    assert set((server.folder / "data/deposits").glob("*/*")) == stored
    assert find(send("GET", collection), "a:entry") == []


def test_the_statement_names_what_was_rejected_and_follows_its_mending(deposit, publish):
    receipt = deposit(wrap(record("a"), record("b", rights=None)))

    state, description = verdict(receipt)
    assert state == "rejected"
    assert "1 accepted, 1 rejected" in description
    assert "b (a.xml, line" in description
    publish(options={"rights": "http://creativecommons.org/publicdomain/zero/1.0/"})
    assert verdict(receipt)[0] == "published"


def test_replacing_and_deleting_withdraw_only_the_deposits_own_records(deposit, published):
    first = deposit(wrap(record("a"), record("b"), record("moved")))
    deposit(wrap(record("other"), record("moved")))

    assert send("PUT", link(first, "edit-media"), wrap(record("a"), record("c"))).status_code == 204
    assert published() == ["a", "c", "moved", "other"]
    assert send("DELETE", link(first, "edit")).status_code == 204
    assert published() == ["moved", "other"]
    assert send("GET", link(first, "edit")).status_code == 404


def test_an_unreadable_replacement_withdraws_nothing(deposit, published):
    receipt = deposit()

    send("PUT", link(receipt, "edit-media"), b"<lidoWrap><cut")

    assert published() == ["a"]
    assert "Nothing was withdrawn" in verdict(receipt)[1]


def test_a_deposit_keeps_its_records_when_their_keys_change(deposit, publish, published):
    receipt = deposit(wrap(record("a", record_id="7")))
    publish(options={"id_from": "recordID"})
    assert published() == ["7"]

    send("DELETE", link(receipt, "edit-media"))

    assert (published(), verdict(receipt)[0]) == ([], "empty")


def test_a_deposit_in_progress_is_held_until_it_is_completed(deposit, published):
    receipt = deposit(ENTRY.format("Krüge").encode(), In_Progress="true", **ATOM)
    media, edit = link(receipt, "edit-media"), link(receipt, "edit")
    added = [send("POST", media, wrap(record(key))) for key in "axc"]
    send("PUT", added[1].headers["Location"], wrap(record("b")))
    send("DELETE", added[2].headers["Location"])
    assert (published(), verdict(receipt)[0]) == ([], "in-progress")

    more = send("POST", edit, ENTRY.format("Kannen"), In_Progress="true", **ATOM)
    assert send("POST", edit, In_Progress="false").status_code == 200

    assert find(more, "dct:abstract[@xml:lang='de']/text()") == ["Krüge", "Kannen"]
    assert published() == ["a", "b"]
    content = zipfile.ZipFile(io.BytesIO(send("GET", media).content))
    assert [content.read(name) for name in content.namelist()] == [JUG, wrap(record("b"))]
    assert error_of(send("GET", media, Accept_Packaging=METS)) == (406, "ErrorContent")


@pytest.mark.parametrize("encoding", ["base64", "binary"])
def test_multipart_brings_an_entry_and_a_payload(deposit, published, encoding):
    package = zipped({"a.xml": JUG, "pad.jpg": bytes(range(256)) * 900}, zipfile.ZIP_STORED)
    head = (
        "Media Post\r\n--=b=\r\nContent-Type: application/atom+xml\r\n"
        f'Content-Disposition: attachment; name="atom"\r\n\r\n{ENTRY.format("x")}\r\n--=b=\r\n'
        "Content-Disposition: attachment; name=payload; filename=a.zip\r\n"
        f"Packaging: {SIMPLE_ZIP}\r\nContent-MD5: {hashlib.md5(package).hexdigest()}\r\n"
        f"Content-Transfer-Encoding: {encoding}\r\n\r\n"
    )
    payload = encodebytes(package) if encoding == "base64" else package
    body = head.encode() + payload + b"\r\n--=b=--\r\n"

    receipt = deposit(body, Content_Type='multipart/related; boundary="=b="')

    assert find(receipt, "a:title/text() | dct:abstract/text()") == ["Jugs", "x"]
    assert send("GET", link(receipt, "edit-media")).content == package
    assert published() == ["a"]


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("closed"), max_upload=100_000).start()
    for provider in ("acme", "rival"):
        server.get(f"/Set/{provider}/jugs/status")
    own, operator = server.post("/api/v1/providers/acme/keys").json()
    server.acme, server.operator = ("acme", own["key"]), ("operator", operator["key"])
    yield server
    server.stop()


@pytest.mark.parametrize(("root", "prefix"), [("/sword", "s1"), ("/sword2", "s")])
def test_the_gateway_refuses_as_sword_clients_expect(closed, root, prefix):
    def post(owner="acme", data=JUG, auth=closed.acme, **headers):
        return closed.post(f"{root}/{owner}/jugs", data=data, auth=auth, headers=NAMED | headers)

    stranger = post(auth=None, data=JUG * 1000)
    assert stranger.status_code == 401
    assert stranger.headers["WWW-Authenticate"].startswith("Basic realm=")
    assert "key" in find(stranger, f"string(/{prefix}:error/a:summary)")
    assert error_of(post("rival")) == (403, "urn:eck:error:other-provider")
    assert error_of(post(data=JUG * 1000)) == (413, "MaxUploadSizeExceeded")
    assert error_of(post(data=iter([JUG] * 1000))) == (413, "MaxUploadSizeExceeded")
    assert error_of(post(**{"On-Behalf-Of": "rival"})) == (412, "MediationNotAllowed")
    assert post(auth=closed.operator, **{"On-Behalf-Of": "rival"}).status_code == 403
    assert post(**{"On-Behalf-Of": "acme"}).status_code == 201
    own = closed.get(f"{root}/servicedocument", auth=closed.acme)
    assert find(own, f"//app:collection/@href | {prefix}:maxUploadSize/text()") == [
        *("97", f"{closed.url}{root}/acme/jugs")
    ]
