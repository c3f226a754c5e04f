import json
import time
from collections import Counter
from dataclasses import asdict
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from eck_cli.main import main
from eck_client import Client
from eck_collections.locations import configured_place, follows_commits
from eck_collections.mapper import map_items
from eck_collections.mapping_file import read_mapping_file
from eck_collections.messages import kept_page
from eck_collections.plan import Plan
from eck_shared.errors import EckError
from eck_shared.settings import Settings
from support import oai
from support.lido import record, wrap
from support.loopback import Loopback
from support.repository import Repository, item
from support.server import Server, eventually
from support.supplied_set import SuppliedSet


def mapfile(rules, primary="dc.type", secondary=None, sources=()):
    def collections(handles):
        return [
            {"id": {"type": "handle", "value": handle}, "name_en": "A set"} for handle in handles
        ]

    fields = {"primary": primary, "secondary": secondary}
    return json.dumps(
        {
            "mapfile": {
                "metadata_fields": [
                    {"field_type": k, "field_identifier": v} for k, v in fields.items() if v
                ],
                "source_collections": collections(sources),
                "mapping_records": [
                    {"metadata_value": value, "target_collections": collections(handles)}
                    for value, handles in rules.items()
                ],
            }
        }
    )


class Museum:
    """A provider whose set `all` has a jug, a coin and a map, and two empty sets."""

    def __init__(self, server, provider, folder):
        self.server, self.provider, self.file = server, provider, folder / "rules.json"
        self.all, self.pots, self.money = (
            f"{provider}/{code}" for code in ("all", "pots", "money")
        )
        for handle in (self.pots, self.money):
            self.set(handle)

    def set(self, handle, **settings):
        self.server.client.request("PATCH", f"/api/v1/sets/{handle}", json=settings)

    def supply(self):
        export = wrap(
            *(record(kind, f"A {kind}", work_type=kind) for kind in ("jug", "coin", "map"))
        )
        self.server.supply(self.provider, "all", export, commit=True)

    def map(self, *arguments, rules=None, input=""):
        if rules:
            self.file.write_text(rules)
            arguments += ("-p", str(self.file))
        return CliRunner().invoke(
            main, ["map-items", *arguments, "--url", self.server.url], input=input
        )

    def shown(self, code, **arguments):
        items = oai.harvest(self.server, self.provider, set=code, **arguments)
        return sorted(item.key + "†" * item.deleted for item in items)


@pytest.fixture
def museum(server, provider, tmp_path):
    museum = Museum(server, provider, tmp_path)
    museum.supply()
    return museum


def test_rules_map_many_to_many_and_a_second_run_changes_nothing(museum):
    rules = mapfile(
        {"jug": [museum.pots, museum.money, museum.all], "coin": [museum.money]},
        sources=[museum.all],
    )

    first, again = (museum.map("-o", "mapped", rules=rules) for _ in "12")

    assert (museum.shown("pots"), museum.shown("money")) == (["jug"], ["coin", "jug"])
    assert oai.live(museum.server, museum.provider)["jug"].sets == ["all", "pots", "money"]
    assert f"INFO: Record ({museum.all} | jug) mapped into {museum.pots}." in first.output
    assert "which is left alone" in first.output
    assert f"WARN: Record ({museum.all} | map): no rule has 'map' (dc.type)." in first.output
    assert (first.exit_code, "3 mappings made" in first.output) == (0, True)
    assert ("is already in" in again.output, "0 mappings made" in again.output) == (True, True)
    (log,) = (museum.server.settings["data"] / "logs").glob("mapper-*.log")
    assert f"({museum.all} | jug) mapped into" in log.read_text()


def test_an_incremental_harvester_of_the_target_sees_a_record_come_and_go(museum):
    def since():
        time.sleep(1.05 - time.time() % 1)
        return {"start": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())}

    rules, before = mapfile({"jug": [museum.pots]}, sources=[museum.all]), since()
    museum.map("-o", "mapped", rules=rules)
    assert museum.shown("pots", **before) == museum.shown("all", **before) == ["jug"]

    museum.map("-o", "unmapped", "-s", museum.all, "-d", museum.money)
    before = since()
    museum.map("-o", "reversed-mapped", rules=rules)

    assert (museum.shown("pots", **before), museum.shown("all", **before)) == (["jug†"], ["jug"])
    assert oai.harvest(museum.server, museum.provider, set="pots")[0].sets == ["pots"]
    assert museum.shown("money") == ["coin", "jug", "map"]


def test_a_change_or_withdrawal_reaches_the_sets_that_show_the_record(museum):
    museum.map("-o", "unmapped", "-s", museum.all, "-d", f"{museum.pots} {museum.money}")

    museum.server.supply(
        museum.provider, "all", wrap(record("jug", "Mended")), delete=["map"], commit=True
    )

    assert museum.shown("pots") == ["coin", "jug", "map†"]
    assert oai.live(museum.server, museum.provider, set="money")["jug"].text("dc:title") == "Mended"


def test_the_secondary_field_counts_only_where_the_primary_is_empty(museum):
    path = "/descriptiveMetadata/objectIdentificationWrap/inscriptionsWrap/inscriptions"
    museum.set(museum.all, local_fields={"mark.id": path})
    mark = (
        "<lido:inscriptions><lido:inscriptionTranscription>{}"
        "</lido:inscriptionTranscription></lido:inscriptions>"
    )
    marked = [
        record(f"jug{n}", inscriptions=mark.format(text)) for n, text in enumerate(("D-17", "d-17"))
    ]
    museum.server.supply(museum.provider, "all", wrap(*marked), commit=True)
    rules = {"D-17": [museum.money], "jug": [museum.pots]}

    museum.map("-o", "mapped", "-s", museum.all, rules=mapfile(rules, "local.mark.id", "dc.type"))
    silent = museum.map(
        "-o", "mapped", "-s", museum.all, rules=mapfile(rules, "dc.creator", "dc.subject")
    )

    assert (museum.shown("money"), museum.shown("pots")) == (["jug0"], ["jug"])
    assert "has no value in dc.creator or dc.subject" in silent.output


def test_a_dry_run_says_the_same_and_changes_nothing(museum):
    dry = museum.map("-o", "unmapped", "-s", museum.all, "-d", museum.pots, "-t")

    assert f"INFO: ( DRY RUN ) Record ({museum.all} | coin) mapped into" in dry.output
    assert ("3 mappings would be made" in dry.output, museum.shown("pots")) == (True, [])


def test_a_set_goes_by_its_alias_and_an_xml_file_does_as_well(museum):
    alias = f"123/{museum.provider}"
    museum.set(museum.pots, alias=alias)
    xml = f"""<mapfile><name>Kinds</name><metadata_fields>
      <metadata_field><field_type>primary</field_type>
        <field_identifier>dc.type</field_identifier></metadata_field></metadata_fields>
        <mapping_records><mapping_record><metadata_value>jug</metadata_value><target_collections>
        <target_collection><id><type>handle</type><value>{alias}</value></id></target_collection>
        <target_collection><id><type>uuid</type><value>none</value></id></target_collection>
        </target_collections></mapping_record></mapping_records></mapfile>"""

    done = museum.map("-o", "mapped", "-s", museum.all, rules=xml)

    assert museum.shown("pots") == ["jug"]
    assert "WARN: The target none in the mapping file was not found." in done.output


def test_a_link_wins_over_a_path_and_a_source_flag_over_the_files_sources(museum):
    class Host(Loopback):
        def answer(self, _request):
            return 200, {}, mapfile({"jug": [museum.pots]}, sources=[museum.money]).encode()

    with Host() as host:
        unused = mapfile({"jug": [museum.money]})
        by_file = museum.map("-o", "mapped", "-l", host.url, rules=unused)
        museum.map("-o", "mapped", "-l", host.url, "-s", museum.all, rules=unused)

    assert f"INFO: The set {museum.money} begins.\n0 records looked at" in by_file.output
    assert (museum.shown("pots"), museum.shown("money")) == (["jug"], [])


def test_a_source_means_the_records_that_it_owns(museum):
    museum.server.supply(museum.provider, "pots", wrap(record("pot")), commit=True)
    museum.map("-o", "unmapped", "-s", museum.all, "-d", museum.pots)

    museum.map("-o", "unmapped", "-s", museum.pots, "-d", museum.money)
    assert museum.shown("money") == ["pot"]

    museum.map("-o", "unmapped", "-s", museum.all, "-d", museum.money)
    done = museum.map("-o", "reversed", "-s", museum.pots, "-d", museum.money)
    assert museum.shown("money") == ["coin", "jug", "map", "pot†"]
    assert f"unmapped from {museum.money}.\nINFO: Changes committed: 1." in done.output


def test_every_value_of_a_field_counts_however_its_spaces_and_accents_are_encoded(museum):
    term = "<lido:classification><lido:term>Gläser für Öl</lido:term></lido:classification>"
    museum.server.supply(museum.provider, "all", wrap(record("jug", classifications=term)))
    rules = {"jug": [museum.pots], "Gla\u0308ser\xa0für Öl": [museum.money]}

    done = museum.map("-o", "mapped", "-s", museum.all, "-t", rules=mapfile(rules))

    assert "2 mappings would be made" in done.output


@pytest.mark.parametrize(
    ("content", "said"),
    [(b" \n", "it is empty"), ('{"name": "Öl Öl",\n"'.encode() + b'\xeb": 1}', "line 2 is not")],
)
def test_a_file_that_cannot_be_read_says_why(content, said):
    with pytest.raises(EckError, match=said):
        read_mapping_file(content, "rules.json")


@pytest.mark.parametrize(
    ("table", "automatic"),
    [({}, "a"), ({"auto_mapping_file": "b"}, "b"), ({"auto": False}, "a")],
)
def test_the_automatic_run_can_have_its_own_file_or_be_turned_off(table, automatic):
    settings = Settings(tables={"collections": {"mapping_file": "a"} | table})

    assert (configured_place(settings), configured_place(settings, True)) == ("a", automatic)
    assert follows_commits(settings) == ("auto" not in table)


def test_one_wrong_set_is_an_error_that_does_not_stop_the_others(museum):
    done = museum.map("-o", "unmapped", "-s", museum.all, "-d", "no/such", "-d", museum.pots)

    assert (done.exit_code, "ERROR: The destination no/such is no set" in done.output) == (1, True)
    assert len(museum.shown("pots")) == 3


@pytest.mark.parametrize(
    ("arguments", "rules", "said"),
    [
        ("-o sideways", None, "operation must be one of"),
        ("-o unmapped", None, "needs a destination"),
        ("-o unmapped -d no/such", None, "no valid destination"),
        ("-o unmapped -d {pots} -s no/such", None, "no valid source"),
        ("-o reversed -s {pots} --yes", None, "needs a destination"),
        ("-o mapped", None, "No mapping file is configured"),
        ("-o mapped -l {url}/oai/nobody", "ignored", "HTTP 404"),
        ("-o mapped", '{"mapfile": ', "line 1"),
        ("-o mapped", mapfile({"jug": ["no/such"]}), "no valid target"),
        ("-o mapped", mapfile({"jug": [""]}), "mapping_records[1].target_collections[1].id.value"),
    ],
)
def test_a_run_that_cannot_start_says_why(server, provider, tmp_path, arguments, rules, said):
    museum = Museum(server, provider, tmp_path)

    done = museum.map(*arguments.format(pots=museum.pots, url=server.url).split(), rules=rules)

    assert (done.exit_code, said in done.output) == (2, True), done.output


def test_another_providers_set_shows_the_record_in_its_own_feed(museum, server):
    other = Museum(server, f"{museum.provider}x", museum.file.parent)
    jug = {"identifier": f"oai:eck.local:{museum.all}/jug", "metadataPrefix": "edm"}

    def seen_by_other():
        return oai.items_of(oai.ask(server, f"/oai/{other.provider}", verb="GetRecord", **jug))

    assert seen_by_other() == []
    museum.map("-o", "unmapped", "-s", museum.all, "-d", other.pots)
    assert [(item.deleted, item.sets) for item in seen_by_other()] == [(False, ["pots"])]
    assert len(oai.live(server, other.provider)) == 3

    museum.map("-o", "reversed", "-d", other.pots)
    assert [item.deleted for item in seen_by_other()] == [True]
    assert museum.shown("all") == ["coin", "jug", "map"]


def test_a_configured_file_runs_after_each_commit_and_reversing_all_asks_first(
    start_server, tmp_path
):
    (tmp_path / "auto.json").write_text(mapfile({"jug": ["museum/pots"], "coin": ["rival/pots"]}))
    server = start_server(collections_mapping_file=tmp_path / "auto.json")
    museum, rival = (Museum(server, code, tmp_path) for code in ("museum", "rival"))

    museum.supply()
    eventually(lambda: museum.shown("pots") == ["jug"])
    assert rival.shown("pots") == ["coin"]
    assert "WARN: ( DRY RUN ) No source" in museum.map("-o", "mapped", "-t").output

    declined = museum.map("-o", "reversed", input="n\n")
    assert (declined.exit_code, "This removes 2 mappings" in declined.output) == (2, True)
    assert server.post("/api/v1/collections/runs?operation=reversed").status_code == 409
    key = ("--key", server.post("/api/v1/providers/museum/keys").json()[0]["key"])
    assert "no valid destination" in museum.map("-o", "unmapped", "-d", rival.money, *key).output
    direct = {"changes": [{"record": "map", "add": [rival.money]}]}
    assert (
        server.post(
            "/api/v1/sets/museum/all/mappings", json=direct, auth=("museum", key[1])
        ).status_code
        == 403
    )

    assert "1 mapping removed" in museum.map("-o", "reversed", *key, input="y\n").output
    assert (museum.shown("pots"), rival.shown("pots")) == (["jug†"], ["coin"])


@pytest.fixture(scope="module")
def repository():
    with Repository() as peer:
        yield peer


@pytest.fixture(scope="module")
def automatic(tmp_path_factory, repository):
    """A server that maps the jugs of three sets of `museum` into `museum/pots`."""
    folder = tmp_path_factory.mktemp("automatic")
    sources = [f"museum/{code}" for code in ("harvested", "deposited", "all")]
    (folder / "auto.json").write_text(mapfile({"jug": ["museum/pots"]}, sources=sources))
    server = Server(folder, collections_mapping_file=folder / "auto.json", allow_hosts="127.0.0.1")
    yield Museum(server.start(), "museum", folder)
    server.stop()


def test_mapping_follows_a_harvest_and_a_deposit_too(automatic, repository):
    server, repository.pages = automatic.server, [[item("h1"), item("h2", work_type="coin")]]
    harvested = SuppliedSet(server, "museum", "harvested")
    harvested.put("sources", "main", url=repository.url)
    automatic.set("museum/deposited")

    harvested.harvest(commit=True)
    named = {"Content-Disposition": "attachment; filename=a.xml"}
    server.post("/sword2/museum/deposited", data=wrap(record("d1")), headers=named)
    server.supply("museum", "deposited", commit=True)

    assert eventually(lambda: {"d1", "h1"} <= set(automatic.shown("pots")))
    assert "h2" not in automatic.shown("pots")


def test_the_curation_task_maps_by_the_automatic_rules(automatic):
    server, odd = automatic.server, 'j*/"1"'
    for code in ("all", "no-source"):
        server.supply("museum", code, wrap(record(odd), record("j2")))

    def curate(handle):
        job = server.client.wait(server.client.curate(f"museum/{handle}", ["map-items"]))
        return job["report"]["tasks"]["map-items"]["counts"]

    def mapped(code):
        return [r["id"] for r in server.client.records("museum", code, query="set = *")["items"]]

    assert (curate(f"all/{odd}"), mapped("all")) == ({"0": 1}, [odd])
    assert (curate("all"), mapped("all")) == ({"0": 1}, [odd, "j2"])
    assert (curate("no-source"), mapped("no-source")) == ({"2": 1}, [])
    hooks = {"hooks": {"arrival": {"tasks": [{"name": "map-items"}]}}}
    assert server.request("PUT", "/api/v1/curation/sets/museum/all", json=hooks).status_code == 400


def test_a_set_that_fails_does_not_stop_the_next(museum, tmp_path):
    """No request can make a planned set fail, so the job runs here, with a set that is gone."""
    plan = Plan("unmapped", False, [f"{museum.provider}/gone", museum.all], [museum.pots])
    notes = {}
    run = SimpleNamespace(
        job=SimpleNamespace(id="run", params={"plan": asdict(plan)}),
        folder=tmp_path,
        runtime=SimpleNamespace(
            gateway=lambda: Client(museum.server.url), settings=Settings(data=tmp_path)
        ),
        step=lambda _name, work, *arguments: work(*arguments),
        note=lambda _name, **facts: notes.update(facts),
    )

    map_items(run)

    assert notes["report"] == {"records": 3, "changes": 3, "errors": 1}
    assert f"ERROR: The set {museum.provider}/gone failed" in kept_page(tmp_path, 1)[-1]
    assert museum.shown("pots") == ["coin", "jug", "map"]


def test_the_stockholm_records_go_into_three_sets_by_type_and_out_again(
    server, provider, tmp_path, corpus
):
    museum = Museum(server, provider, tmp_path)
    export = corpus / "data/lido/se-nationalmuseum/2016-09"
    server.eck(
        "supply",
        export,
        "--provider",
        provider,
        "--set",
        "all",
        "--id-from",
        "recordID",
        "--commit",
    )
    items = server.client.records(provider, "all", include=["fields"], limit=1000)["items"]
    kinds = {
        item["id"]: {v["value"] for v in item["fields"]["dc.type"] if len(v) == 2 and "lang" in v}
        for item in items
    }
    chosen = [
        kind for kind, _ in Counter(k for each in kinds.values() for k in each).most_common(4)[1:]
    ]
    for number in range(3):
        museum.set(f"{provider}/kind{number}")
    rules = mapfile(
        {kind: [f"{provider}/kind{n}"] for n, kind in enumerate(chosen)}, sources=[museum.all]
    )

    museum.map("-o", "mapped", rules=rules)
    for number, kind in enumerate(chosen):
        assert museum.shown(f"kind{number}") == sorted(key for key in kinds if kind in kinds[key])
    assert " 0 mappings made" in museum.map("-o", "mapped", rules=rules).output

    museum.map("-o", "reversed-mapped", rules=rules)
    assert [oai.live(server, provider, set=f"kind{number}") for number in range(3)] == [{}] * 3
    after = oai.live(server, provider, verb="ListIdentifiers")
    assert {key: item.sets for key, item in after.items()} == {key: ["all"] for key in kinds}
