"""`eck serve`, `eck supply` and `eck status`."""

import json
import re

import requests

from support import oai
from support.lido import CC0, record, wrap
from support.server import Server, eventually


def test_a_folder_is_supplied_mended_and_published(server, provider, tmp_path):
    (tmp_path / "Münzen").mkdir()
    (tmp_path / "Münzen" / "a.xml").write_bytes(wrap(record("a")))
    (tmp_path / "Münzen" / "b.xml").write_bytes(wrap(record("b", rights=None)))
    (tmp_path / "Münzen" / ".DS_Store").write_bytes(b"\0\0")
    where = ("--provider", provider, "--set", "coins")

    first = server.eck("supply", "Münzen", *where, cwd=tmp_path)
    assert (first.returncode, "1 accepted, 1 rejected" in first.stdout) == (1, True)
    status = json.loads(server.eck("status", f"{provider}/coins", "--json").stdout)
    assert status["summary"]["causes"][0]["examples"][0]["file"] == "Münzen/b.xml"
    assert status["next_commit"] == {"new": 1, "changed": 0, "withdrawn": 0}

    assert server.eck("supply", *where, "--rights", CC0, "--commit").returncode == 0
    assert set(oai.live(server, provider)) == {"a", "b"}
    assert "Published: 2 records" in server.eck("status", f"{provider}/coins").stdout


def test_a_slip_in_an_id_to_delete_is_reported(server, provider):
    server.supply(provider, "art", wrap(record("a"), record("b")))

    done = server.eck("supply", "--provider", provider, "--set", "art", "--delete=a", "--delete=B")

    assert "1 record withdrawn" in done.stdout
    assert "no such id: 'B'." in done.stdout


def test_what_cannot_run_exits_with_two_and_says_why(server, provider):
    unknown = server.eck("status", f"{provider}/nothing")

    assert (unknown.returncode, "There is no set" in unknown.stderr) == (2, True)


def test_the_demo_publishes_a_set_and_prints_addresses_that_work(start_server):
    server = start_server("--demo")
    eventually(lambda: "Ctrl-C" in server.log)

    assert "6 records published and 2 rejected" in server.log
    addresses = re.findall(r"^  \w.* (http://\S+)$", server.log, re.MULTILINE)
    assert {requests.get(address, timeout=60).status_code for address in addresses} == {200}
    taken = server.eck("serve")
    assert (taken.returncode, "Try another --port" in taken.stderr) == (2, True)


def test_without_a_key_it_will_not_listen_beyond_loopback(tmp_path):
    refused = Server(tmp_path).eck("serve", "--host", "0.0.0.0")

    assert (refused.returncode, "eck provider key" in refused.stderr) == (2, True)
