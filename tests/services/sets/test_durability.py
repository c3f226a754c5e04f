"""An answer of 202 is a promise."""

import io
import zipfile

import pytest

from support import oai
from support.lido import record, wrap
from support.server import eventually
from support.zips import zipped

RECORDS = 2500


@pytest.mark.parametrize("kill", [True, False], ids=["SIGKILL", "SIGTERM"])
def test_a_server_stopped_in_the_middle_of_batches_finishes_them_after_a_restart(
    start_server, kill
):
    server = start_server(oai_page_size=1000)
    server.supply("museum", "old", wrap(*(record(f"o{n}") for n in range(1001))), commit=True)
    first_page = next(oai.pages(server, "/oai/museum", "ListIdentifiers"))
    upload = zipped({f"{n}.xml": record(f"j{n}", f"Jug {n}") for n in range(RECORDS)})
    update, commit = server.client.supply("museum", "jugs", [upload], commit=True)
    batch = server.post("/DataTransformation/museum/jugs/Transform", data=upload).json()
    eventually(lambda: server.client.job(update["id"])["done"])

    assert "finished" not in server.client.job(update["id"])
    server.stop(kill)
    assert kill or server.process.returncode == 0
    server.start()

    assert server.client.wait(update, timeout=180)["succeeded"] == RECORDS
    assert server.client.wait(commit, timeout=180)["report"]["live"] == RECORDS
    keys = [item.key for item in oai.harvest(server, "museum", verb="ListIdentifiers", set="jugs")]
    assert sorted(keys) == sorted(f"j{n}" for n in range(RECORDS))
    assert server.client.wait(batch, timeout=180)["succeeded"] == RECORDS
    result = server.get("/DataTransformation/museum/jugs/fetch").content
    assert len(zipfile.ZipFile(io.BytesIO(result)).namelist()) == RECORDS
    onward = {"verb": "ListIdentifiers", "resumptionToken": oai.token_of(first_page)}
    assert oai.items_of(oai.ask(server, "/oai/museum", **onward))[0].key == "o1000"
