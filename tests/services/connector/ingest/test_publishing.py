"""From the Connector to OAI-PMH, and who may see a file."""

import sys

import pytest
import requests
from lxml import etree

from eck_connector.mets.rights import next_change, permission
from eck_connector.model import RIGHTS, Representation
from support import edm, lido, oai
from support.connector import (
    IN_SET,
    Connector,
    dc,
    file,
    find,
    mets,
    package,
    premis_rights,
    representation,
)
from support.media_host import image
from support.server import Server, eventually

PICTURE = image("JPEG", (800, 600))
BY = "http://creativecommons.org/licenses/by/4.0/"
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
CLOSED = premis_rights(BY, "disseminate", "<restriction>Disallow</restriction>")
MARC = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nkm a2200000 a 4500</leader>
<controlfield tag="001">77</controlfield>
<datafield tag="245" ind1="0" ind2="0">
<subfield code="a">Blue jug</subfield></datafield></record>"""


def vase(description=None, picture=PICTURE, id="vase-7"):
    master = representation(file("7.tif", "master", MIMETYPE="image/tiff"), id="r0")
    shown = representation(file("7.jpg"), rights=premis_rights(BY))
    manifest = mets(id, master, shown, description=description)
    return package(manifest, {"7.tif": b"the master", "7.jpg": picture})


def live(api):
    return {key: item.metadata for key, item in oai.live(api.server, api.provider).items()}


def links(record, name):
    return find(record, f"*[edm:aggregatedCHO]/edm:{name}/@rdf:resource")


def shown_by(api):
    (url,) = links(live(api)["vase-7"], "isShownBy")
    assert url.startswith(api.server.url)
    return url


def commit(api, **changes):
    api.server.supply(api.provider, "art", commit=True, **changes)


@pytest.mark.parametrize(
    "description",
    [dc("Blue jug"), MARC, lido.record(), edm.record()],
    ids=["dc", "marc", "lido", "edm"],
)
def test_a_package_comes_out_as_valid_edm_that_shows_its_image(api, corpus, description):
    api.ingest(vase(description), commit="yes", **IN_SET)

    (record,) = live(api).values()

    assert edm.reference_judge(corpus).first_fault(etree.tostring(record)) is None
    assert (find(record, "//dc:title/text()"), links(record, "rights")) == (["Blue jug"], [BY])
    answer = requests.get(shown_by(api), timeout=60)
    assert (answer.content, answer.headers["Content-Type"]) == (PICTURE, "image/jpeg")
    assert b"7.tif" not in etree.tostring(record)
    for own_image in links(record, "hasView"):
        assert find(record, f"*[@rdf:about='{own_image}']/edm:rights/@rdf:resource") == [edm.CC0]


def test_a_file_is_public_only_while_a_live_record_names_it_and_its_rights_permit(api):
    api.call("POST", "/entity-async", vase(), **IN_SET)
    assert "accepted its record" in api.settled("vase-7")[1]
    record = api.server.get(f"/api/v1/sets/{api.provider}/art/records/vase-7").json()
    url = record["fields"]["edm.isShownBy"][0]["value"]

    def status():
        return requests.get(url, timeout=60).status_code

    assert status() == 404
    commit(api)
    assert status() == 200
    api.put("/metadata/vase-7/r1/RIGHTS", CLOSED)
    assert (status(), "rejected its record" in api.state("vase-7")[1]) == (404, True)
    api.put("/metadata/vase-7/r1/RIGHTS", premis_rights(BY))
    assert status() == 200
    commit(api, delete=["vase-7"])
    assert status() == 404
    assert api.get("/file/vase-7/r1/f1").content == PICTURE


def test_new_versions_stay_one_record_and_its_image_changes_with_the_commit(api):
    api.ingest(vase(dc(identifier="A 1")), commit="yes", **IN_SET)
    first = shown_by(api)

    api.put("/entity/vase-7", vase(dc("Green vase", identifier="B 2"), b"retouched"))

    assert requests.get(first, timeout=60).content == PICTURE
    commit(api)
    assert [find(each, "//dc:title/text()") for each in live(api).values()] == [["Green vase"]]
    assert requests.get(shown_by(api), timeout=60).content == b"retouched"
    assert requests.get(first, timeout=60).status_code == 404


def test_commit_publishes_only_its_own_record(api):
    api.server.supply(api.provider, "art", lido.wrap(lido.record("draft")))

    api.ingest(vase(id='a "b"*'), commit="yes", **IN_SET)

    records = api.server.client.records(api.provider, "art")["items"]
    assert {each["id"]: each["live"] for each in records} == {"draft": False, 'a "b"*': True}


def test_another_objects_record_with_the_same_id_stands(api):
    api.server.supply(api.provider, "art", lido.wrap(lido.record("vase-7", "The first")))

    api.ingest(vase(lido.record("other", "The second")), **IN_SET)

    assert "different record" in api.state("vase-7")[1]
    assert api.server.client.records(api.provider, "art")["items"][0]["title"] == "The first"


def test_referenced_files_keep_their_addresses_and_their_roles(api):
    def rendition(name, title, kind="image/jpeg"):
        held = file(f"https://museum.example/{name}", f"f-{name}", MIMETYPE=kind)
        return representation(held, id=name, title=title, rights=premis_rights())

    held = (
        rendition("a", "Master", "image/tiff"),
        rendition("b", "Thumbnails"),
        rendition("c", "Web"),
    )
    api.ingest(mets("vase-7", *held), storage="referenced", commit="yes", **IN_SET)

    record = live(api)["vase-7"]
    ends = [url[-1] for name in ("hasView", "object", "isShownBy") for url in links(record, name)]
    assert ends == ["a", "b", "c"]


def test_the_descriptions_own_thumbnail_keeps_its_own_licence(api):
    thumbnail = "https://museum.example/small.jpg"

    api.ingest(vase(edm.record(object=edm.link("edm:object", thumbnail))), commit="yes", **IN_SET)

    stated = find(live(api)["vase-7"], f"*[@rdf:about='{thumbnail}']/edm:rights/@rdf:resource")
    assert stated == [edm.CC0]


def term(kind, start, end="OPEN"):
    return f"<termOf{kind}><startDate>{start}</startDate><endDate>{end}</endDate></termOf{kind}>"


def mets_rights(display):
    permissions = f'<Permissions DISPLAY="{display}"/>'
    return f'<R><Context CONTEXTCLASS="GENERAL PUBLIC">{permissions}</Context></R>'


@pytest.mark.parametrize(
    ("record", "is_public"),
    [
        (None, False),
        (premis_rights("All rights reserved"), False),
        (premis_rights("See https://creativecommons.org/licenses/by/4.0/deed.en."), True),
        (premis_rights(IN_COPYRIGHT), False),
        (premis_rights(IN_COPYRIGHT, "Disseminate"), True),
        (premis_rights(IN_COPYRIGHT, "replicate"), False),
        (CLOSED, False),
        (premis_rights(BY, "view", "<restriction>Disallow</restriction>"), False),
        (premis_rights(BY, "publish", "<restriction>Reading room only</restriction>"), False),
        (premis_rights(BY, "publish", term("Grant", "2001-02-03")), True),
        (premis_rights(BY, "publish", term("Grant", "2999")), False),
        (premis_rights(BY, "publish", term("Grant", "2001", "20020304")), False),
        (premis_rights(BY, "publish", term("Grant", "next spring")), False),
        (premis_rights(BY, "publish", term("Restriction", "2001", "2999-01")), False),
        (premis_rights(BY, "publish", term("Restriction", "2001", "2002")), True),
        (dc(rights=BY, accessRights="info:eu-repo/semantics/embargoedAccess"), False),
        (dc(accessRights="info:eu-repo/semantics/openAccess"), True),
        (mets_rights("true"), True),
        (mets_rights("false"), False),
    ],
    ids=lambda value: str(value)[-60:],
)
def test_only_a_licence_or_a_grant_in_force_makes_files_public(record, is_public):
    records = {RIGHTS: record} if record else {}

    assert permission(Representation("r1", records=records)).is_public is is_public


@pytest.mark.parametrize(
    ("terms", "day"),
    [
        (term("Restriction", "2001", "2996-02-28"), "2996-02-29"),
        (term("Restriction", "2001", "2996-02"), "2996-03-01"),
        (term("Restriction", "2001", "2996"), "2997-01-01"),
        (term("Restriction", "2001", "2997"), "2998-01-01"),
        (term("Grant", "2990-05", "2995"), "2990-05-01"),
        (term("Grant", "2990") + term("Restriction", "2001", "2992"), "2993-01-01"),
        (term("Grant", "2001", "2002"), None),
        (term("Grant", "2001", "9999-12-31"), None),
        (term("Restriction", "2001"), None),
        (term("Grant", "next spring", "2999"), None),
    ],
)
def test_the_next_change_is_the_day_on_which_the_permission_turns(terms, day):
    found = next_change(Representation("r1", records={RIGHTS: premis_rights(BY, "view", terms)}))

    assert (found and found.isoformat()) == day


IN_A_CENTURY = """
import datetime, runpy
from eck_shared import clock
now = clock.now
clock.now = lambda: now() + datetime.timedelta(days=36_525)
runpy.run_module("eck_cli", run_name="__main__")
"""


def test_the_end_of_an_embargo_gives_the_record_its_files_unless_it_was_withdrawn(tmp_path):
    rights = premis_rights(BY, "publish", term("Restriction", "2001", "2099"))
    server = Server(tmp_path).start()
    api = Connector(server, "acme")
    try:
        for name, commits in {"vase-7": "yes", "draft": "no", "withdrawn": "yes"}.items():
            manifest = mets(name, representation(file("7.jpg"), rights=rights))
            api.ingest(package(manifest, {"7.jpg": PICTURE}), commit=commits, **IN_SET)
            assert "rejected" in api.settled(name)[1]
        commit(api, delete=["withdrawn"], options={"data_provider": "Renamed Museum"})
        server.stop()
        server.command = (sys.executable, "-c", IN_A_CENTURY)
        server.start()

        for name, said in {
            "vase-7": "accepted",
            "draft": "accepted",
            "withdrawn": "no longer",
        }.items():
            eventually(lambda: said in api.state(name)[1])  # noqa: B023

        assert list(live(api)) == ["vase-7"]
        assert requests.get(shown_by(api), timeout=60).content == PICTURE
        assert find(live(api)["vase-7"], "//edm:dataProvider/text()") == ["Renamed Museum"]
    finally:
        server.stop()


def test_a_file_that_an_amendment_hides_is_no_longer_public(api):
    held = representation(file("1.jpg"), rights=premis_rights())
    page = {"shown-at": "https://museum.example/{id}", "commit": "true"}
    api.ingest(package(mets("vase", held), {"1.jpg": b"x"}), **IN_SET, **page)
    client = api.server.client
    (record,) = client.records(api.provider, "art", include=["fields"])["items"]
    link = record["fields"]["edm.isShownBy"][0]["value"]
    assert requests.get(link, timeout=60).status_code == 200

    hiding = [
        {"record": "vase", "action": "hide", "field": name, "old": link}
        for name in ("edm.isShownBy", "edm.object")
    ]
    client.wait(client.amend(api.provider, "art", hiding))
    api.server.supply(api.provider, "art", commit=True)

    assert requests.get(link, timeout=60).status_code == 404
