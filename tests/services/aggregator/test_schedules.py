from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime, timedelta
from threading import Barrier
from types import SimpleNamespace

import pytest

from eck_aggregator.schedules.timetable import next_run, start_due
from eck_aggregator.tables import schedules
from eck_shared import clock
from eck_shared.db.database import Database
from eck_shared.db.upgrades import migrate
from eck_shared.jobs.store import State, find_jobs, jobs
from eck_shared.settings import Settings
from support.repository import item
from support.server import eventually, new_database
from support.supplied_set import SuppliedSet


def test_a_schedule_harvests_commits_and_pushes_unattended(art, repository, server):
    repository.pages = [[item("a"), item("b")]]
    aggregator = SuppliedSet(server, art.provider, "inbox")
    aggregator.call("PATCH", "sets", json={})
    inbox = f"{server.url}/sword2/{art.provider}/inbox"
    art.put("sets", "targets/up", url=f"{server.url}/sword2/servicedocument", collection=inbox)

    art.put("schedules", "often", steps=["push", "commit", "harvest"], every=1)
    job = eventually(lambda: art.jobs("Schedules"))[-1]
    art.call("DELETE", "schedules", "often")

    assert art.ended(job).get("error") is None
    assert art.ids("live = yes") == ["a", "b"]
    eventually(
        lambda: aggregator.ids() == [f"urn:eck:{art.provider}:art:{key}" for key in "ab"], 30
    )


def test_a_failed_harvest_is_not_committed(art, repository):
    repository.pages, repository.faults[2] = [[item("a")], []], [(403, {}, b"")]
    paused = art.put("schedules", "n", steps=["harvest", "commit"], cron="0 2 * * *", paused=True)

    assert paused["next_run"] is None
    assert "Page 2" in art.run("schedules", "n")["error"]
    assert art.ids("live = yes") == []


@pytest.mark.parametrize(
    "timing",
    [
        {},
        {"cron": "0 2 * * *", "every": 5},
        {"cron": "nightly"},
        {"cron": "0 0 31 2 *"},
        {"cron": "* * * * * *"},
        {"cron": "0 2 * * *", "timezone": "../etc"},
        {"every": 0},
    ],
)
def test_a_time_that_makes_no_sense_is_refused(art, timing):
    body = {"steps": ["commit"], **timing}

    assert art.server.request("PUT", art.path("schedules", "n"), json=body).status_code == 400


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ("2026-03-28T01:30Z", ["2026-03-29T01:30:00Z", "2026-03-30T00:30:00Z"]),
        ("2026-10-24T00:30Z", ["2026-10-25T00:30:00Z", "2026-10-26T01:30:00Z"]),
    ],
)
def test_a_night_when_the_clocks_change_has_one_run(after, expected):
    nightly = {"cron": "30 2 * * *", "timezone": "Europe/Brussels", "every": None}

    first = next_run(nightly, datetime.fromisoformat(after))

    assert [clock.stamp(first), clock.stamp(next_run(nightly, first))] == expected


def test_a_time_fires_once_however_many_share_the_database(tmp_path):
    settings, together = Settings(data=tmp_path, database=new_database()), Barrier(6)

    def process(_):
        with closing(Database(settings)) as own:
            together.wait()
            start_due(SimpleNamespace(database=own, enqueue=lambda job: None))

    def runs_after_a_tick(*changes):
        with database.write() as connection:
            for change in changes:
                connection.execute(change)
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(process, range(6)))
        with database.read() as connection:
            return len(find_jobs(connection))

    hourly = {"provider": "p", "set_code": "s", "name": "n", "steps": ["commit"], "every": 3600}
    made = schedules.insert().values(**hourly, timezone="UTC", full=False, paused=False)
    overdue = schedules.update().values(next_run=clock.now() - timedelta(days=3))
    with closing(Database(settings)) as database:
        migrate(database, "eck_aggregator")

        assert runs_after_a_tick(made, overdue) == 1
        assert runs_after_a_tick(overdue) == 1  # that run is still going
        assert runs_after_a_tick(jobs.update().values(state=State.COMPLETE)) == 1
        assert runs_after_a_tick(overdue) == 2


def test_a_schedule_survives_a_restart(start_server):
    art = SuppliedSet(start_server(), "museum", "art")
    art.put("schedules", "n", steps=["commit"], every=2)

    art.server.stop(kill=True)
    art.server.start()

    assert art.ended(eventually(lambda: art.jobs("Schedules"))[-1])["status"] == "complete"
