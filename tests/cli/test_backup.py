import json
import zipfile

import pytest
from lxml import etree

from support import oai
from support.lido import record, wrap
from support.server import Server, eventually


def feed(server):
    items = oai.harvest(server, "museum", set="jugs")
    return [(*i[:4], i.metadata is not None and etree.tostring(i.metadata)) for i in items]


@pytest.fixture(scope="module")
def backed_up(tmp_path_factory):
    """A backup of SQLite, made in the middle of an upload, and the feed at that time."""
    server = Server(tmp_path_factory.mktemp("old"), database="").start()
    try:
        server.supply("museum", "jugs", wrap(*map(record, "abc")), commit=True)
        server.supply("museum", "jugs", wrap(record("a", "Vase")), delete=["b"], commit=True)
        many = wrap(*(record(f"m{n}") for n in range(4000)))
        jobs = server.client.supply("museum", "many", [many], commit=True)
        eventually(lambda: server.client.job(jobs[0]["id"])["done"])
        assert server.eck("backup", "eck.zip").returncode == 0
        return server.folder / "eck.zip", feed(server), jobs
    finally:
        server.stop()


def test_a_restored_eck_has_the_same_feed_and_finishes_its_jobs(backed_up, tmp_path):
    """Under `make test-postgres`, this moves from SQLite to PostgreSQL and back."""
    backup, before, jobs = backed_up
    new, newest = Server(tmp_path / "new"), Server(tmp_path / "newest", database="")

    assert new.eck("restore", backup).returncode == 0
    try:
        new.start()
        assert feed(new) == before
        assert new.client.wait(jobs, timeout=180)["report"]["live"] == 4000
        assert [i["id"] for i in new.client.records("museum", "jugs", query="vase")["items"]] == [
            "a"
        ]
        new.supply("museum", "jugs", wrap(record("d")), commit=True)
        later = feed(new)
        assert later[:-1] == before
        assert new.eck("backup", tmp_path / "again.zip").returncode == 0
        assert newest.eck("restore", tmp_path / "again.zip").returncode == 0
        assert feed(newest.start()) == later
    finally:
        new.stop()
        newest.stop()

    refused = new.eck("restore", backup)
    assert (refused.returncode, "is in use" in refused.stderr) == (2, True)


@pytest.mark.parametrize(("fault", "said"), [("cut", "no whole backup"), ("new", "newer release")])
def test_a_bad_backup_is_refused_and_leaves_the_database_empty(backed_up, tmp_path, fault, said):
    bad, new = tmp_path / "bad.zip", Server(tmp_path / "new")
    with zipfile.ZipFile(backed_up[0]) as good, zipfile.ZipFile(bad, "w") as archive:
        manifest = json.loads(good.read("manifest.json"))
        if fault == "new":
            manifest["revisions"]["eck_sets"] = "9999"
        archive.writestr("manifest.json", json.dumps(manifest))

    refused = new.eck("restore", bad)

    assert (refused.returncode, said in refused.stderr) == (2, True)
    assert new.eck("restore", backed_up[0]).returncode == 0
