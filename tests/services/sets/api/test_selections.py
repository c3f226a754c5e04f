import pytest

from eck_client import ApiError
from support import oai
from support.lido import record, wrap


def made(earliest, latest):
    return (
        "<lido:eventSet><lido:event><lido:eventType><lido:term>Production</lido:term></lido:eventType>"
        f"<lido:eventDate><lido:date><lido:earliestDate>{earliest}</lido:earliestDate>"
        f"<lido:latestDate>{latest}</lido:latestDate></lido:date></lido:eventDate></lido:event></lido:eventSet>"
    )


@pytest.fixture(scope="module")
def find(server):
    export = wrap(
        record("jug-1", "Blue jug", events=made(1720, 1740)),
        record("jug-2", "Jug, blue and white", description="From Besançon; 100% tin."),
        record(
            "coin-1",
            "Große Münze 青花瓷",
            work_type="coin",
            description="No blue jug.",
            rights=None,
        ),
        record(
            "map-1", "Map", work_type="map", description="Of tulip fields", events=made(1901, 1901)
        ),
    )
    server.supply("selections", "all", export)
    server.supply("selections", "other", wrap(record("jug-9", "Blue jug")))

    def ids(query):
        page = server.client.request(
            "GET", "/api/v1/sets/selections/all/records", params={"query": query}
        )
        return " ".join(item["id"] for item in page.json()["items"])

    return ids


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("besancon", "jug-2"),
        ("MUNZE and grosse", "coin-1"),
        ("花瓷", "coin-1"),
        ("tulip*", "jug-1 map-1"),
        ("*ançon", "jug-2"),
        ("title", ""),
        ('"blue jug"', "jug-1 coin-1"),
        ('dc.title = "blue jug"', "jug-1"),
        ('title all "blue jug"', "jug-1 jug-2"),
        ('dc.title any "map white"', "jug-2 map-1"),
        ('dc.title == "blue"', ""),
        ('dc.title == "blue JUG"', "jug-1"),
        ("dc.type <> jug", "coin-1 map-1"),
        ("dc.title = m?p", "map-1"),
        ("dcterms.created = *", "jug-1 map-1"),
        ('edm.isShownAt = "https://museum.example/objects/map-1"', "map-1"),
        ("id = jug-*", "jug-1 jug-2"),
        ("id = jug_*", ""),
        ("year = 1730", "jug-1"),
        ("year > 1800 or state = rejected", "coin-1 map-1"),
        ("cql.allRecords = 1 not year < 1800", "jug-2 coin-1 map-1"),
        ("finding = edm-rights-missing", "coin-1"),
        ("contentTier >= 3 and metadataTier <= C and live = no", "jug-1 jug-2 map-1"),
        ("updated < 2001-01-01", ""),
        ('"\'; DROP TABLE records; -- \\" NEAR("', ""),
    ],
)
def test_a_query_finds_just_its_records(find, query, expected):
    assert find(query) == expected


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("dc.title =", "query-syntax"),
        ('"unclosed', "query-syntax"),
        ("colour = blue", "query-index"),
        ("dc.title > blue", "query-relation"),
        ("contentTier = high", "query-term"),
        ("blue prox jug", "query-boolean"),
        (" or ".join(["jug"] * 200), "query-too-long"),
    ],
)
def test_a_query_that_cannot_be_run_says_why(find, query, code):
    with pytest.raises(ApiError) as refusal:
        find(query)

    assert (refusal.value.status, refusal.value.code) == (400, code)


def test_a_saved_selection_limits_what_a_commit_publishes(server, provider, api, supply, manager):
    supply(record("a", work_type="jug"), record("b", work_type="coin"))
    api("/selections/coins", "PUT", {"query": "dc.type = coin"})

    assert api("/changes", selection="coins")["new"] == 1
    server.client.wait(manager("commit?selection=coins").json()["jobs"])

    assert list(oai.live(server, provider)) == ["b"]
    assert api()["next_commit"]["new"] == 1
    api("/selections/coins", "DELETE")
    assert manager("commit?selection=coins").status_code == 404
