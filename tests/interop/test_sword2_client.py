import json

from support import oai
from support.lido import record, wrap
from support.sword import SIMPLE_ZIP
from support.zips import zipped

ROUND_TRIP = """
    import json, sys, time
    from sword2 import Connection, Entry

    service, key, packaging = sys.argv[1:]
    client = Connection(service, "acme", key, error_response_raises_exceptions=False)
    client.get_service_document()
    (collection,) = client.workspaces[0][1]
    seen = {"valid": client.sd.valid, "packaging": packaging in collection.acceptPackaging}

    def package(name):
        data = open(name, "rb").read()
        return dict(payload=data, filename=name, mimetype="application/zip", packaging=packaging)

    def verdict(receipt):
        while "queued" in (atom := client.get_atom_sword_statement(receipt.atom_statement_iri)
                           ).states[0][0]:
            time.sleep(0.1)
        ore = client.get_ore_sword_statement(receipt.ore_statement_iri)
        assert atom.valid and ore.valid and ore.states == atom.states
        originals = atom.original_deposits + ore.original_deposits
        assert [each.deposited_by for each in originals] == ["acme", "acme"]
        return atom.states[0][1].split(",")[0]

    receipt = client.create(col_iri=collection.href, **package("two jugs.zip"))
    seen["created"] = [receipt.code, receipt.valid, receipt.title, verdict(receipt)]
    content = client.get_resource(content_iri=receipt.cont_iri, packaging=packaging).content
    seen["read"] = content == package("two jugs.zip")["payload"]
    replaced = client.update_files_for_resource(dr=receipt, **package("one.zip"))
    seen["replaced"] = [replaced.code, verdict(receipt)]
    client.update_metadata_for_resource(Entry(title="Jugs", dcterms_abstract="Blue"), dr=receipt)
    seen["described"] = client.get_deposit_receipt(receipt.edit).metadata["dcterms_abstract"]

    held = client.create(col_iri=collection.href, metadata_entry=Entry(title="x"), in_progress=True)
    added = client.add_file_to_resource(held.edit_media, **package("gone.zip"))
    seen["completed"] = [added.code, client.complete_deposit(dr=held).code, verdict(held)]
    seen["deleted"] = [client.delete_container(dr=held).code, client.get_resource(held.edit).code]
    refused = client.create(col_iri=collection.href, md5sum="0" * 32, **package("one.zip"))
    seen["refused"] = [refused.code, refused.error_href.rpartition("/")[2]]
    print(json.dumps(seen))
"""


def test_sword2_creates_reads_replaces_and_deletes(old_python, start_server, tmp_path):
    server = start_server()
    server.get("/Set/acme/jugs/status")
    key = server.post("/api/v1/providers/acme/keys").json()[0]["key"]
    for name, keys in {"two jugs.zip": "ab", "one.zip": "a", "gone.zip": "c"}.items():
        (tmp_path / name).write_bytes(zipped({"jugs.xml": wrap(*map(record, keys))}))

    seen = old_python(ROUND_TRIP, f"{server.url}/sword2/servicedocument", key, SIMPLE_ZIP)

    assert json.loads(seen) == {
        "valid": True,
        "packaging": True,
        "created": [201, True, "two jugs.zip", "2 accepted"],
        "read": True,
        "replaced": [204, "1 accepted"],
        "described": ["Blue"],
        "completed": [201, 200, "1 accepted"],
        "deleted": [204, 404],
        "refused": [412, "ErrorChecksumMismatch"],
    }
    server.eck("supply", "--provider", "acme", "--set", "jugs", "--commit", "--key", key)
    assert list(oai.live(server, "acme")) == ["a"]
