import time

import pytest

from eck_curation.tasks.support.link_finder import links_in
from eck_curation.tasks.support.transforms import Transform
from eck_profiles.model.flat_fields import written_edm
from support.lido import CC0, record

EDM = f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:edm="http://www.europeana.eu/schemas/edm/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:dcterms="http://purl.org/dc/terms/" xmlns:ore="http://www.openarchives.org/ore/terms/"
  xmlns:skos="http://www.w3.org/2004/02/skos/core#">
<edm:ProvidedCHO rdf:about="jug"><dc:title{{tag}}>{{title}}</dc:title>
  <dc:type xml:lang="en">jug</dc:type>{{fields}}<edm:type>IMAGE</edm:type></edm:ProvidedCHO>
{{entities}}<ore:Aggregation rdf:about="jug#a"><edm:aggregatedCHO rdf:resource="jug"/>
  <edm:dataProvider>M</edm:dataProvider><edm:isShownBy rdf:resource="https://museum.example/1.jpg"/>
  <edm:provider>M</edm:provider><edm:rights rdf:resource="{CC0}"/></ore:Aggregation></rdf:RDF>"""


def supply_edm(art, links=(), title="Jug", tag=' xml:lang="en"', entities="", fields=""):
    fields += "".join(f'<{name} rdf:resource="{uri}"/>' for name, uri in links)
    text = EDM.format(fields=fields, title=title, tag=tag, entities=entities)
    art.server.supply(art.provider, "art", text.encode())
    return art.server.client.records(art.provider, "art")["items"][0]["id"]


def with_files(key, *urls):
    resource = (
        "<lido:resourceSet><lido:resourceRepresentation><lido:linkResource>{}"
        "</lido:linkResource></lido:resourceRepresentation><lido:rightsResource><lido:rightsType>"
        f'<lido:conceptID lido:type="URI">{CC0}</lido:conceptID>'
        "</lido:rightsType></lido:rightsResource></lido:resourceSet>"
    )
    return record(key, image=urls[0], resources="".join(map(resource.format, urls[1:])))


def test_formats_are_counted_over_the_whole_container(art):
    host = "https://museum.example"
    art.supply(
        with_files("a", f"{host}/1.tif", f"{host}/2.TIFF", f"{host}/3.jpg"),
        with_files("b", f"{host}/4.tif", f"{host}/5"),
    )

    assert art.perform("profileformats", limit=1) == [(0, "3 (K) TIFF\n1 (S) JPEG\n1 (U) Unknown")]


def test_requiredmetadata_names_each_missing_field_and_stops(art):
    art.supply("a", record("b", title=None, rights=None), "c")

    done = art.curate("-t", "requiredmetadata", "-i", art.handle, "-r", "-")

    assert done.exit_code == 1
    assert done.output.splitlines() == [
        f"Item: {art.handle}/a has all required fields",
        f"Item: {art.handle}/b missing required field: dc.title missing required field: edm.rights",
        "requiredmetadata: Fail (1 Success, 1 Fail; suspended at the first fault)",
    ]


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("See http://a.example/x.", "http://a.example/x"),
        ("(at HTTPS://a.example/Jug_(pot)), too", "HTTPS://a.example/Jug_(pot)"),
        ('<a href="http://a.example/?a=1&amp;b=2">x</a>', "http://a.example/?a=1&b=2"),
        ("[x](http://a.example/1)[y](http://a.example/2)", "http://a.example/1 http://a.example/2"),
        ("http://a.example/1;http://a.example/2,3", "http://a.example/1 http://a.example/2,3"),
        ("„www.a.example/Öl“ or info@www.a.example", "http://www.a.example/Öl"),
        ("https://a.example/2020/http://b.example/", "https://a.example/2020/http://b.example/"),
        ("Starts with http://, or with http://.", ""),
    ],
)
def test_a_link_is_found_wherever_it_stands(text, links):
    assert list(links_in(text)) == links.split()


def test_link_checkers_tell_gone_from_could_not_check(art, web):
    page, gone = f"{web.url}/status/200/{art.provider}", f"{web.url}/status/404"

    def linking(key, *paths):
        text = " and ".join(f"({web.url}/{path})," for path in paths)
        return record(key, description=text, image=None, shown_at=page)

    art.supply(
        linking("fine", "cookie"),
        linking("gone", "status/404", "status/500", "loop"),
        linking("unsure", "status/403", "slow"),
        record("none", image=None, shown_at=None),
    )

    fine, broken, unsure, none = art.perform("checklinks")

    assert (fine[0], broken[0], unsure[0], none[0]) == (0, 1, -1, 2)
    assert broken[1].splitlines() == [
        f"Item: {art.handle}/gone",
        f" - {gone} = 404 - FAILED",
        f" - {web.url}/status/500 = 500 - COULD NOT CHECK",
        f" - {web.url}/loop = It redirects without end - FAILED",
        f" - {page} = 200 - OK",
    ]
    assert "did not answer in time - COULD NOT CHECK" in unsure[1]
    assert len(web.asked(f"/status/200/{art.provider}")) == 1
    basic = art.perform("basiclinks", id=f"{art.handle}/gone")
    assert basic == [(0, f"Item: {art.handle}/gone\n - {page} = 200 - OK")]


def test_vscan_names_infected_files_and_never_calls_an_unscanned_one_clean(art, web, clamd):
    first, second, clean, huge = (
        f"{web.url}/files/{name}" for name in ("infected-1", "infected-2", "clean", "huge")
    )
    art.supply(
        with_files("clean", clean),
        with_files("ill", clean, first, second),
        with_files("huge", huge),
        with_files("lost", f"{web.url}/status/404"),
    )

    well, ill, too_large, lost = art.perform("vscan", invoked="batch")

    assert well == (0, f"Item: {art.handle}/clean had no viruses detected.")
    assert (ill[0], first in ill[1], second in ill[1], clean in ill[1]) == (1, True, True, False)
    assert (too_large[0], lost[0], "HTTP 404" in lost[1]) == (-1, -1, True)
    _, fast = art.perform("vscan.fast", invoked="interactive")
    assert (first in fast[1], second in fast[1], "Invented.Marker" in fast[1]) == (
        True,
        False,
        True,
    )


def test_vscan_is_an_error_without_a_daemon(art):
    art.supply("a")

    ((status, result),) = art.perform("vscan.away")

    assert (status, result.startswith("No ClamAV daemon works at 127.0.0.1:")) == (-1, True)


@pytest.mark.parametrize(
    ("task", "added"),
    [("translate.deepl", "Jug (EN to DE)"), ("translate.azure", "Jug (en to de)")],
)
def test_each_translation_service_is_asked_in_its_own_way(art, task, added):
    art.supply(record("a", "Jug"))

    assert art.perform(task)[0][0] == 0

    assert art.record("a")["fields"]["dc.title"][1:] == [{"value": added, "lang": "de"}]


def test_translating_again_adds_nothing_until_the_text_changes(art, web):
    key = supply_edm(art, title="Kan", tag="")
    ((status, refusal),) = art.perform("translate.unpaid")
    assert (status, "HTTP 403" in refusal) == (-1, True)
    art.perform("translate")
    asked = len(web.asked("/libre"))

    assert art.perform("translate")[0][0] == 2
    assert art.values(key, "dc.title") == ["Kan", "Kan (auto to de)", "Kan (auto to en)"]
    assert len(web.asked("/libre")) == asked

    supply_edm(art, title="Krug", tag="", fields="<dc:language>ger</dc:language>")
    assert art.values(key, "dc.title") == ["Krug"]
    art.perform("translate")
    assert art.values(key, "dc.title") == ["Krug", "Krug (de to en)"]


def test_a_web_service_adds_replaces_and_fills_from_xml_and_json(art):
    art.supply(record("a", "By n123456789 & Co"), record("b", "Anon"), record("c", title=None))

    found, unknown, skipped = art.perform("names")
    ((_, from_json),) = art.perform("people", id=f"{art.handle}/a")

    assert (found[0], unknown[0], skipped[0]) == (0, 1, 2)
    assert found[1].endswith("dc.type:potter (trade); dc.date:1950,; born:1950")
    assert {name: art.values("a", f"dc.{name}") for name in ("creator", "title", "type")} == {
        "creator": ["Roe, Ann"],
        "title": ["By n123456789 & Co"],
        "type": ["potter (trade)"],
    }
    assert from_json == "dc.subject:a dc.subject:b _id:By n123456789 & Co"
    assert art.values("a", "dc.subject") == ["a", "b"]


@pytest.mark.parametrize(
    ("steps", "result"),
    [
        ("cut 2 trunc 3", "cde"),
        ("match d text ' and on'", "def and on"),
        ("cut 1 match z", "abcdef"),
        ("cut 9", "abcdef"),
        ("trunc 9", "abcdef"),
    ],
)
def test_an_impossible_step_is_logged_and_leaves_the_value(steps, result):
    log = []

    assert Transform(steps)("abcdef", log.append) == result
    assert len(log) == (result == "abcdef")


def entities_of(art, key):
    return {
        each.about.rstrip("/").rpartition("/")[2]: {
            name.partition(":")[2]: [value.text for value in values]
            for name, values in each.properties.items()
        }
        for each in written_edm(art.record(key)["edm"].encode()).related
    }


def test_vocabularies_add_what_a_record_lacks_and_raise_its_tier(art, web):
    links = [
        ("dc:creator", "http://vocab.getty.edu/ulan/2"),
        ("dc:creator", "http://www.wikidata.org/entity/Q7"),
        ("dc:contributor", "http://d-nb.info/gnd/5"),
        ("dc:subject", "http://vocab.getty.edu/page/aat/1"),
        ("dcterms:spatial", "http://vocab.getty.edu/tgn/3"),
        ("dcterms:spatial", "https://d-nb.info/gnd/4-X"),
        ("edm:currentLocation", "http://sws.geonames.org/6/"),
    ]
    own = f'<edm:Agent rdf:about="{links[2][1]}"><skos:prefLabel>Jo</skos:prefLabel></edm:Agent>'
    key = supply_edm(art, links, entities=own)
    before, started = art.record(key), time.monotonic()

    assert art.perform("vocabularies")[0][0] == 0

    assert time.monotonic() - started > 0.2 * len(links)
    assert entities_of(art, key) == {
        "1": {
            "prefLabel": ["jugs"],
            "note": ["Vessels for pouring."],
            "broader": ["http://vocab.getty.edu/aat/9"],
        },
        "2": {"prefLabel": ["Roe, Ann"], "dateOfBirth": ["1950"]},
        "3": {"prefLabel": ["Delft"], "lat": ["52"], "long": ["4.35"]},
        "4-X": {"prefLabel": ["Meißen"], "lat": ["51.16159"], "long": ["13.4737"]},
        "5": {"prefLabel": ["Jo"], "dateOfDeath": ["1719-03-13"]},
        "6": {"prefLabel": ["Lima"], "lat": ["-12.04"], "long": ["-77.03"]},
        "Q7": {"prefLabel": ["Max Moe"], "dateOfBirth": ["1606"]},
    }
    after, asked = art.record(key), len(web.requests)
    assert (after["state"], after["metadata_tier"] > before["metadata_tier"]) == ("valid", True)
    assert art.ended(art.start("vocabularies"))["changes"] == 0
    assert len(web.requests) == asked

    art.server.supply(art.provider, "art", options={"hide": "edm:currentLocation"})
    assert "Lima" not in art.record(key)["edm"]


def test_vocabularies_tell_an_unknown_entity_from_a_broken_answer(art):
    uris = ("http://vocab.getty.edu/aat/404", "http://www.wikidata.org/entity/Q500")
    supply_edm(art, [("dc:subject", uri) for uri in uris])

    ((status, result),) = art.perform("vocabularies")

    assert (status, f"{uris[0]} = not found" in result) == (1, True)
    assert f"{uris[1]} = could not look up: 127.0.0.1 sent no entity." in result
