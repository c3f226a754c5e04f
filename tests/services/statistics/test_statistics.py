import socket
from datetime import UTC, datetime, timedelta

import pytest
from prometheus_client.parser import text_string_to_metric_families

from eck_client import Client
from support import lido
from support.server import eventually

NOW = datetime.now(UTC)
TWO_RECORDS = lido.wrap(lido.record("obj-1"), lido.record("obj-2", rights=None))
FIGURES = {"dateTime": NOW.isoformat(), "duration": 9, "itemsProcessed": 3, "numberFailed": 1}


def store(server, path, days_ago, duration, processed, failed):
    started = (NOW - timedelta(days_ago)).isoformat()
    figures = {"dateTime": started, "duration": duration}
    figures |= {"itemsProcessed": processed, "numberFailed": failed}
    assert server.get(f"/Statistics/{path}/update", params=figures).status_code == 202


def samples(answer):
    return {
        (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
        for family in text_string_to_metric_families(answer.text)
        for sample in family.samples
    }


@pytest.fixture
def ask(server, provider):
    """Queries a module of the test's own, which has four runs."""
    for run in [(0, 600, 20, 1), (1, 900, 10, 1), (40, 5000, 100, 0), (41, 7, 0, 0)]:
        store(server, f"{provider}/Export", *run)
    return lambda kind, **params: server.get(
        f"/Statistics/{provider}/Export/query/{kind}", params=params
    ).json()


def test_status_sums_the_last_thirty_days(ask):
    assert ask("STATUS") == {
        **{"duration": 1500, "numberProcessed": 30, "numberSuccessful": 28, "numberFailed": 2},
        **{"fastestTime": 30, "slowestTime": 90, "averageTime": 50},
    }
    assert ask("status", days=50)["numberProcessed"] == 130


def test_status_by_day_starts_with_the_newest(ask):
    days = [(day["date"], day["averageTime"]) for day in ask("statusByDay")]

    assert days == [(f"{NOW:%Y%m%d}", 30), (f"{NOW - timedelta(1):%Y%m%d}", 90)]


@pytest.mark.parametrize(
    ("kind", "params", "durations"),
    [
        ("items", {}, [600, 900, 5000, 7]),
        ("items", {"Duration": 900}, [900, 5000]),
        ("items", {"Limit": 2, "offset": 1}, [900, 5000]),
        ("slowest", {}, [900, 5000, 600]),
        ("slowest", {"duration": 50}, [900, 5000]),
        ("unheard-of", {}, []),
    ],
)
def test_runs_are_chosen_and_ordered(ask, kind, params, durations):
    assert [item["duration"] for item in ask(kind, **params)] == durations


def test_a_star_gives_every_group_or_module(server, provider, ask):
    sets = [{"set": "Export", "statistics": ask("status")}]

    assert server.get(f"/Statistics/{provider}/*/query").json() == sets
    assert {"module": provider, "sets": sets} in server.get("/Statistics/*/*/query/status").json()


def test_no_data_gives_a_summary_of_zeros(server, provider):
    assert set(server.get(f"/Statistics/{provider}/x/query/status").json().values()) == {0}


@pytest.mark.parametrize(
    "moment",
    ["2024-03-01T10:00:00.000+0000", "2024-03-01T11:00:00%2B01:00", "2024-03-01t10:00:00z"],
)
def test_the_short_paths_mean_the_default_group_and_times_come_back_in_the_clients_form(
    server, provider, moment
):
    counts = "duration=900&numberSuccessful=9&numberFailed=1"
    server.post(f"/Statistic/update/{provider}?dateTime={moment}&{counts}")

    items = server.get(f"/Statistic/query/{provider}/items").json()

    assert items == server.get(f"/Statistics/{provider}/DEFAULT/query/items").json()
    assert items == [
        {"statisticDate": "2024-03-01T10:00:00.000+0000", "duration": 900}
        | {"numberProcessed": 10, "numberSuccessful": 9, "numberFailed": 1}
    ]


@pytest.mark.parametrize(
    ("module", "change", "reason"),
    [
        ("*", {}, "cannot be *"),
        ("cms", {"dateTime": "yesterday"}, "dateTime 'yesterday'"),
        ("cms", {"duration": None}, "duration is missing"),
        ("cms", {"duration": -1}, "duration must be"),
        ("cms", {"numberFailed": None}, "at least two"),
        ("cms", {"numberFailed": 4}, "add up"),
        ("cms", {"numberSuccessful": 3}, "add up"),
    ],
)
def test_bad_figures_are_refused_in_plain_text(server, module, change, reason):
    answer = server.post(f"/Statistics/{module}/x/update", data=FIGURES | change)

    assert (answer.status_code, answer.headers["Content-Type"][:10]) == (400, "text/plain")
    assert reason in answer.text


def test_modules_report_under_the_names_that_clients_know(server, provider):
    server.supply(provider, "jugs", TWO_RECORDS, commit=True)
    server.client.validate(provider, TWO_RECORDS)
    server.client.transform(provider, TWO_RECORDS)

    def reported():
        modules = server.get("/Statistics/*/*/query", params={"provider": provider}).json()
        return {f"{each['module']}/{group['set']}" for each in modules for group in each["sets"]}

    eventually(lambda: len(reported()) >= 5)
    assert reported() == {
        *("SetManager/Update", "SetManager/Validate", "SetManager/Commit"),
        *("Validation/Validate", "DataTransformation/DataTransformation"),
    }
    [validated] = server.get(f"/Validation2/{provider}/x/statistics").json()["sets"]
    [converted] = server.get(f"/DataMapping/{provider}/x/statistics").json()["Statistics"]
    assert validated["statistics"]["numberFailed"] == converted["Unsuccessful Items"] == 1
    assert (converted["Item Processed"], converted["Successful Items"]) == (2, 1)


def test_metrics_show_work_jobs_and_requests(server, provider, ask):
    server.supply(provider, "jugs", TWO_RECORDS)

    found = samples(server.get("/metrics"))

    assert found["eck_work_items_total", "Export", provider, "succeeded"] == 128
    assert found["eck_work_seconds_total", "Export", provider] == 6.507
    assert found["eck_jobs", "SetManager", "complete"] >= 1
    assert found["eck_queue_depth", "SetManager"] == found["eck_jobs", "SetManager", "queued"]
    assert found["eck_request_duration_seconds_count", "Statistics", "202"] >= 4


def test_an_outage_fails_no_job(start_server, provider):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        server = start_server(services_statistics=f"http://127.0.0.1:{deaf.getsockname()[1]}")

        server.supply(provider, "jugs", TWO_RECORDS, commit=True)

        eventually(lambda: "a figure of SetManager is lost" in server.log)
        assert server.get(f"/Set/{provider}/jugs/statistics").json()["accepted"] == 1
        assert server.client.validate(provider, TWO_RECORDS)[0]["Result"] == "success"
        assert server.get(f"/Validation/{provider}/x/statistics").status_code == 502
        assert samples(server.get("/metrics"))["eck_statistics_up",] == 0


def test_a_provider_neither_reads_nor_forges_the_figures_of_others(start_server):
    server = start_server()
    for code in ("acme", "other"):
        server.post("/api/v1/providers", json={"code": code})
    issued = server.post("/api/v1/providers/acme/keys").json()
    keys = {key["owner"].replace("*", "operator"): key["key"] for key in issued}
    with Client(server.url, keys["operator"]) as client:
        keys["other"] = client.request("POST", "/api/v1/providers/other/keys").json()[0]["key"]

    def as_(who, path, **params):
        return server.get(path, params=params, headers={"Authorization": f"Bearer {keys[who]}"})

    def processed(who, **params):
        return as_(who, "/Statistics/cms/x/query", **params).json()["numberProcessed"]

    assert as_("acme", "/Statistics/cms/x/update", **FIGURES).status_code == 202
    assert [processed(who) for who in ("acme", "other", "operator")] == [3, 0, 3]
    assert [processed("operator", provider=code) for code in ("acme", "other")] == [3, 0]
    assert as_("other", "/Statistics/*/*/query").json() == []
    refused = [
        as_("other", "/Statistics/cms/x/query", provider="acme"),
        as_("other", "/Statistics/cms/x/update", provider="acme", **FIGURES),
        as_("other", "/Statistics/setManager/Commit/update", **FIGURES),
        as_("other", "/Statistics/totals"),
        as_("other", "/PIDGenerate/acme/x/statistics"),
        as_("other", "/metrics"),
    ]
    assert [answer.status_code for answer in refused] == [403] * 6
    assert 'module="cms"' not in as_("operator", "/metrics").text
    as_("acme", "/PIDGenerate/lookup/a_b_c")
    [group] = eventually(lambda: as_("acme", "/PIDGenerate/acme/x/statistics").json()["sets"])
    assert (group["set"], group["statistics"]["numberSuccessful"]) == ("Lookup", 1)
