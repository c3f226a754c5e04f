from support.inventory import FORMATS
from support.lido import DESCRIPTION, record


def noted(text):
    return record(
        descriptions="<lido:objectDescriptionSet><lido:descriptiveNoteValue>"
        f"{text}</lido:descriptiveNoteValue></lido:objectDescriptionSet>"
    )


def test_a_hidden_value_stays_hidden_whatever_it_becomes(server, provider, publish, api, target):
    first, second = "Bought from Smith for 400", "Now thought worth far more"
    publish(noted(first))
    hide = {"record": "obj-1", "action": "hide", "field": "dc.description", "old": first}
    server.client.wait(server.client.amend(provider, "jugs", [hide]))
    publish(noted(second))

    api("PUT", "/targets/main", url=f"{target.url}/service")
    server.client.wait(api("POST", "/push").json()["jobs"])
    (deposit,) = target.writes()
    outputs = [b"".join(deposit.members.values()).decode()]
    for prefix in FORMATS:
        asked = {"verb": "ListRecords", "metadataPrefix": prefix}
        outputs.append(server.get(f"/oai/{provider}", params=asked).text)
    for output in outputs:
        assert (first in output, second in output, DESCRIPTION in output) == (False, False, True)
