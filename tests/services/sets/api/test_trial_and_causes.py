from eck_client import File
from eck_sets.store.tables import CAUSE_BLOCK
from support.lido import CC0

OPTIONS = {"rights": CC0, "data_provider": "Example Museum"}


def sheet(count, untitled=()):
    rows = [
        f"{n},{'' if n in untitled else f'Jug {n}'},jug,https://museum.example/{n}.jpg"
        for n in range(count)
    ]
    return File("s.csv", "\n".join(["ID,Title,Object type,Image", *rows]).encode())


def test_a_trial_judges_under_other_options_and_stores_nothing(server, provider):
    server.supply(provider, "art", sheet(3))
    path = f"/api/v1/sets/{provider}/art/trial"

    trial = server.post(path, json={"options": OPTIONS, "shown": 2}).json()

    assert trial["summary"]["accepted"] == 3
    assert trial["record"]["fields"]["dc.title"] == [{"value": "Jug 1"}]
    assert server.client.status(provider, "art")["accepted"] == 0
    assert server.post(path, json={"options": {"type": "PAINTING"}}).status_code == 400


def test_a_causes_example_is_found_wherever_it_lies_as_records_are_mended(server, provider):
    last = CAUSE_BLOCK + 1

    def examples(**change):
        server.supply(provider, "art", *change.pop("files", ()), options=OPTIONS, **change)
        causes = server.client.status(provider, "art")["summary"]["causes"]
        return [(c["records"], c["examples"][0]["id"]) for c in causes if c["level"] == "error"]

    assert examples(files=[sheet(last + 1, untitled=(0, last))]) == [(2, "0")]
    assert examples(files=[sheet(1)]) == [(1, str(last))]
    assert examples(delete=[str(last)]) == []
