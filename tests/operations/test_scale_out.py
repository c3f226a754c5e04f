import os
import signal
from contextlib import ExitStack

import pytest

from support import oai
from support.lido import record, wrap
from support.server import Server, Worker, eventually, new_database

pytestmark = pytest.mark.skipif(
    not os.environ.get("ECK_TEST_POSTGRES"), reason="make test-postgres runs this"
)


@pytest.fixture
def start(tmp_path):
    """Starts processes that have the database and the data folder in common."""
    shared = {"data": tmp_path / "data", "database": new_database(), "takeover_seconds": 4}
    with ExitStack() as stack:

        def one(name, *arguments, kind=Server):
            process = kind(tmp_path / name, *arguments, workers=1, oai_page_size=1000, **shared)
            stack.callback(process.stop, kill=True)
            return process.start()

        yield one


def many(count):
    return wrap(*(record(f"j{n}", f"Jug {n}") for n in range(count)))


def test_one_upload_spreads_over_all_workers_and_holds_up_nobody_else(start):
    eck, workers = start("eck"), [start(name, kind=Worker) for name in "ab"]

    jobs = eck.client.supply("big", "jugs", [many(15_000)], commit=True)
    eventually(lambda: eck.client.job(jobs[0]["id"])["done"])
    eck.supply("small", "jugs", many(10), commit=True)

    assert "finished" not in eck.client.job(jobs[0]["id"])
    assert eck.client.wait(jobs, timeout=300)["report"]["live"] == 15_000
    for process in (eck, *workers):
        assert f"job {jobs[0]['id']}" in process.log


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
def test_the_work_of_a_lost_process_is_taken_over(start, ending):
    gateway, lost = start("gateway", "--only", "gateway"), start("lost", "--only", "sets")
    update, commit = gateway.client.supply("museum", "jugs", [many(8000)], commit=True)
    eventually(lambda: gateway.client.job(update["id"])["done"])
    lost.process.send_signal(ending)
    try:
        heir = start("heir", "--only", "sets")
        eventually(lambda: "taking over" in heir.log)
    finally:
        lost.process.send_signal(signal.SIGCONT)  # awake again, it must not do the work twice

    assert gateway.client.wait(update, timeout=180)["succeeded"] == 8000
    assert gateway.client.wait(commit, timeout=180)["report"]["live"] == 8000
    assert len(oai.harvest(gateway, "museum", verb="ListIdentifiers")) == 8000


def test_a_service_answers_while_one_of_its_processes_lives(start):
    gateways = [start(name, "--only", "gateway") for name in "ab"]
    first, _second = (start(name, "--only", "pid") for name in "cd")
    assert gateways[0].client.generate_pid("a", "b", "c") == "a_b_c"

    first.stop(kill=True)

    assert {g.client.generate_pid("a", "b", "c") for g in gateways * 10} == {"a_b_c"}
