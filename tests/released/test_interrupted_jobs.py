"""A job that the release began, and was killed in, ends under today's code with the same result.

What such a job has done so far lies in files of its folder, whichever database is used.
"""

import io
import zipfile

import pytest

from support import lido
from support.inventory import every_record
from support.release import ReleasedServer, finish, kill_halfway, upgraded
from support.zips import zipped

COUNT = 1500
# Every tenth is rejected until a default gives it rights.
RECORDS = [lido.record(f"obj-{n}", rights=lido.CC0 if n % 10 else None) for n in range(COUNT)]


@pytest.fixture
def released(tmp_path):
    server = ReleasedServer(tmp_path, database="", workers=1)
    yield server.start()
    server.stop()


@pytest.fixture
def interrupt(released):
    """Kills the release in a job, and returns today's server once that has finished it."""
    server = upgraded(released)

    def interrupt(job_id):
        killed = kill_halfway(released, job_id)
        return server, finish(server.start(), job_id, killed)

    yield interrupt
    server.stop()


@pytest.mark.parametrize(
    ("module", "action"),
    [("Validation", "validate/lido"), ("DataTransformation", "Transform"), ("Preview", "preview")],
)
def test_a_batch(released, interrupt, module, action):
    export = zipped({"export.xml": lido.wrap(*RECORDS)})

    def submit(server, provider):
        files = {"records": ("export.zip", export)}
        return server.post(f"/{module}/{provider}/spring/{action}", files=files).json()[
            "request_id"
        ]

    server, job = interrupt(submit(released, "interrupted"))
    whole = server.client.wait({"id": submit(server, "undisturbed")}, timeout=240)
    assert job["total"] == COUNT
    assert (job["succeeded"], job["failed"]) == (whole["succeeded"], whole["failed"])
    resumed, expected = (_result(server, module, each) for each in ("interrupted", "undisturbed"))
    assert resumed.keys() == expected.keys()
    # The page of a report may say more when today's code has seen every record.
    assert {name for name in expected if resumed[name] != expected[name]} <= {"report.html"}


def _result(server, module, provider):
    content = server.get(f"/{module}/{provider}/spring/fetch").content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        return {name: archive.read(name).replace(provider.encode(), b"") for name in names}


def test_converting_stored_sources_again(released, interrupt):
    released.supply("museum", "art", lido.wrap(*RECORDS))
    options = {"rights": lido.CC0, "aggregator": "Another aggregator"}
    (job,) = released.client.supply("museum", "art", options=options)
    server, job = interrupt(job["id"])
    assert (job["succeeded"], job["failed"]) == (COUNT, 0)
    assert _stored(server, "Another aggregator") == [(f"obj-{n}", 2, True) for n in range(COUNT)]


def test_an_upload_of_changed_records(released, interrupt):
    released.supply("museum", "art", lido.wrap(*RECORDS))
    changed = [record.replace("Blue jug", "Red jug") for record in RECORDS]
    (job,) = released.client.supply("museum", "art", [lido.wrap(*changed)])
    server, job = interrupt(job["id"])
    assert (job["succeeded"], job["failed"]) == (COUNT * 9 // 10, COUNT // 10)
    assert _stored(server, "Red jug") == [(f"obj-{n}", 2, True) for n in range(COUNT)]


def _stored(server, text):
    """Each record's id, its version, and whether its EDM has the text."""
    found = every_record(server, "museum", "art", include=["edm"])
    return [(each["id"], each["version"], text in each["edm"]) for each in found]
