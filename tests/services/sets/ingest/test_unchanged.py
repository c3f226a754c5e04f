"""Records that come again unchanged are not judged again, and nobody can tell."""

from support.lido import CC0, record, wrap


def findings(server, provider):
    page = server.client.records(provider, "jugs", include=["findings"])
    return {item["id"]: {each["code"] for each in item["findings"]} for item in page["items"]}


def test_the_report_is_the_same_and_a_replacing_upload_keeps_them(server, provider):
    export = wrap(record("a"), record("b"), record("c", "Vase", rights=None), record(None, "Cup"))
    first = server.supply(provider, "jugs", export, commit=True)

    again = server.supply(provider, "jugs", export, replace=True)

    assert again["summary"] == first["summary"]
    assert not any(server.client.status(provider, "jugs")["next_commit"].values())


def test_a_title_is_no_longer_repeated_once_the_other_record_is_renamed(server, provider):
    server.supply(provider, "jugs", wrap(record("a"), record("b")))
    assert "title-repeated" in findings(server, provider)["b"]

    server.supply(provider, "jugs", wrap(record("a", "Red jug"), record("b")))

    assert "title-repeated" not in findings(server, provider)["b"]


def test_a_rejected_record_that_moved_is_reported_at_its_new_line(server, provider):
    faulty = record("b", "Vase", rights=None)
    server.supply(provider, "jugs", wrap(faulty))
    export = wrap(record("a"), faulty)

    report = server.supply(provider, "jugs", export)

    assert report["summary"] == server.supply(provider, "fresh", export)["summary"]


def test_a_deleted_record_comes_back_and_new_options_apply(server, provider):
    export = wrap(record("a"), record("b", "Vase", rights=None))
    server.supply(provider, "jugs", export, commit=True)
    server.supply(provider, "jugs", delete=["a"], commit=True)

    server.supply(provider, "jugs", export, options={"rights": CC0}, commit=True)

    assert server.client.status(provider, "jugs")["live"] == 2
