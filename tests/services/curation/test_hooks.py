import pytest

from eck_curation.runs.notices import addresses
from eck_shared.settings import Settings
from support import oai
from support.lido import record, wrap

STAMP = """
def perform(task, record):
    record.add("dc.subject", "stamped")
    return 0
perform.mutative = True
"""
TRUSTED = "def perform(task, record): return {'vip': 0, 'odd': -1}.get(record.id, 1)"
REQUIRED = {"name": "requiredmetadata", "workflow": ["reject"]}


def hook(art, event, *tasks, **more):
    settings = {"required": ["dc.description"], "hooks": {event: {"tasks": tasks, **more}}}
    art.call("PUT", f"/sets/{art.handle}", **settings)


def live(art):
    return sorted(oai.live(art.server, art.provider))


def bare(key):
    return record(key, description=None)


def reasons(art, key):
    return [f["message"] for f in art.record(key)["findings"] if f["level"] == "error"]


def test_on_arrival_a_hook_approves_rejects_amends_and_notifies(art, mailbox):
    art.script("stamp", STAMP)
    art.script("trusted", TRUSTED)
    address = f"{art.provider}@museum.example"
    trusted = {"name": "trusted", "workflow": ["approve"]}
    trusted["notify"] = [{"on": "error", "to": ["$flowgroup"]}]
    required = REQUIRED | {"notify": [{"on": "fail", "to": [address, "editors", "$siteadmin"]}]}
    hook(art, "arrival", trusted, required, {"name": "stamp"}, reviewers=[f"review-{address}"])

    report = art.supply(bare("bad"), bare("worse"), bare("vip"), "good", "odd", commit=True)

    assert (live(art), report["objected"]) == (["good", "odd", "vip"], 2)
    reason = f"requiredmetadata: Item: {art.handle}/bad missing required field: dc.description"
    assert reasons(art, "bad") == [reason]
    assert oai.live(art.server, art.provider)["good"].text("dc:subject") == "stamped"
    assert art.values("vip", "dc.subject") == art.values("bad", "dc.subject") == []
    (mail,), (review,) = mailbox.to(address), mailbox.to(f"review-{address}")
    assert "requiredmetadata ended in fail for 2" in mail["Subject"]
    assert f"{art.handle}/worse missing required field" in mail.get_content()
    assert f"{art.handle}/odd" in review.get_content()
    assert mailbox.to("editor@museum.example")
    assert mailbox.to("operator@eck.local")


def test_before_a_commit_a_hook_keeps_a_record_back_until_it_is_mended(art, tmp_path):
    hook(art, "before-commit", REQUIRED)
    (tmp_path / "export.xml").write_bytes(wrap(bare("amended"), bare("resent"), record("good")))

    done = art.server.eck(
        "supply", tmp_path / "export.xml", "--provider", art.provider, "--set", "art", "--commit"
    )
    assert (done.returncode, "rejected or held 2 records" in done.stdout) == (1, True)
    assert live(art) == ["good"]

    note = {"record": "amended", "action": "add", "field": "dc.description", "value": "Blue"}
    art.server.client.amend(art.provider, "art", [note])
    art.supply("resent", commit=True)
    assert live(art) == ["amended", "good", "resent"]


@pytest.mark.parametrize("event", ["arrival", "before-commit"])
def test_a_queued_hook_holds_records_until_the_queue_is_worked_off(art, event):
    hook(art, event, REQUIRED, queue=art.provider)

    art.supply("good", commit=True)
    art.supply(bare("bad"), commit=True)
    assert (live(art), reasons(art, "good")) == ([], [f"It waits in the queue {art.provider}."])
    assert len(art.call("GET", f"/queues/{art.provider}")["items"]) == 1

    assert art.curate("-q", art.provider).exit_code == 1
    art.server.supply(art.provider, "art", commit=True)

    assert live(art) == ["good"]
    assert reasons(art, "bad")[0].startswith("requiredmetadata: ")
    assert art.call("GET", f"/queues/{art.provider}")["items"] == []


def test_a_set_has_its_providers_hooks_unless_it_has_its_own(art):
    hooks = {"arrival": {"tasks": [REQUIRED]}}
    art.call("PUT", f"/sets/{art.provider}/*", hooks=hooks, required=["dc.creator"])
    art.call("PUT", f"/sets/{art.handle}", hooks={})
    art.supply("exempt")

    assert art.call("DELETE", f"/sets/{art.handle}")["from"] == f"{art.provider}/*"
    art.supply("exempt", "checked")

    assert (reasons(art, "exempt"), len(reasons(art, "checked"))) == ([], 1)


@pytest.mark.parametrize(
    ("step", "said"),
    [
        ({"name": "nosuch"}, "no task 'nosuch'"),
        ({"name": "noop", "workflow": ["delete"]}, "reject, approve"),
        ({"name": "noop", "notify": [{"on": "fail", "to": ["$flowgroup"]}]}, "no mail address"),
    ],
)
def test_a_hook_that_could_not_work_is_refused(art, step, said):
    body = {"hooks": {"arrival": {"tasks": [step]}}}

    response = art.server.request("PUT", f"/api/v1/curation/sets/{art.handle}", json=body)

    assert (response.status_code in (400, 422), said in response.text) == (True, True)


def test_a_provider_without_administrators_is_told_through_the_operator():
    settings = Settings(tables={"curation": {"people": {"museum": ["a@museum.example"]}}})

    found = [addresses(settings, code, {"reviewers": []}, "$colladmin") for code in ("museum", "x")]

    assert found == [["a@museum.example"], ["operator@eck.local"]]
