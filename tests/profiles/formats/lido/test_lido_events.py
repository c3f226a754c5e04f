import pytest

from support.crosswalk import TERMS, convert, described, links, tagged, texts

WORKSHOP = "https://museum.example/makers/7"


def event(kind, *parts):
    kind = f'<conceptID type="URI">{kind}</conceptID>' if "/" in kind else f"<term>{kind}</term>"
    return f"<eventSet><event><eventType>{kind}</eventType>{''.join(parts)}</event></eventSet>"


def actor(name="Tulip Pottery", ids="", life="", role=""):
    return (
        f"<eventActor><actorInRole><actor>{ids}<nameActorSet><appellationValue>{name}"
        f"</appellationValue></nameActorSet>{life}</actor>{role}</actorInRole></eventActor>"
    )


def limits(earliest, latest):
    return f"<earliestDate>{earliest}</earliestDate><latestDate>{latest}</latestDate>"


def date(earliest="", latest="", shown=""):
    shown = f"<displayDate>{shown}</displayDate>"
    return f"<eventDate>{shown}<date>{limits(earliest, latest)}</date></eventDate>"


def named(name):
    return f"<namePlaceSet><appellationValue>{name}</appellationValue></namePlaceSet>"


@pytest.mark.parametrize(
    "kind",
    [
        *(f"{TERMS}lido00007", f"{TERMS}eventType/production", "Production", "Herstellung"),
        *("http://erlangen-crm.org/current/E12_Production", "Entwurf (Aktivität)", "valmistus"),
        *("vervaardiging", "création"),
    ],
)
def test_a_making_is_known_by_uri_or_by_term(kind):
    outcome = convert(events=event(kind, actor(), date("1700", "1700")))
    assert texts(outcome, "dc:creator") == ["Tulip Pottery"]
    assert texts(outcome, "dcterms:created") == ["1700"]
    assert outcome.verdict.accepted


def test_a_publication_gives_a_publisher_and_a_date_of_issue():
    outcome = convert(events=event(f"{TERMS}lido00228", actor("Anchor Press"), date("1820")))
    assert texts(outcome, "dc:publisher") == ["Anchor Press"]
    assert texts(outcome, "dcterms:issued") == ["1820"]


def test_a_qualified_attribution_keeps_its_words_and_claims_no_link():
    role = (
        "<roleActor><term>potter</term></roleActor>"
        "<attributionQualifierActor>copy after</attributionQualifierActor>"
    )
    ids = f'<actorID type="URI">{WORKSHOP}</actorID>'
    outcome = convert(events=event("production", actor(ids=ids, role=role)))
    assert texts(outcome, "dc:creator") == ["Tulip Pottery (potter, copy after)"]
    assert (links(outcome, "dc:creator"), links(outcome, "edm:hasMet")) == ([], [WORKSHOP])


def test_an_actor_is_described_with_life_dates_and_other_uris():
    viaf = "http://viaf.org/viaf/1"
    ids = "".join(f'<actorID type="URI">{uri}</actorID>' for uri in (WORKSHOP, viaf))
    life = f"<vitalDatesActor>{limits(1653, 1790)}</vitalDatesActor>"
    assert described(convert(events=event("production", actor(ids=ids, life=life))), WORKSHOP) == {
        "skos:prefLabel": ["Tulip Pottery"],
        "edm:begin": ["1653"],
        "edm:end": ["1790"],
        "owl:sameAs": [viaf],
    }


def test_a_seller_is_no_contributor_and_the_event_is_told_as_provenance():
    seller = actor("Old Hall", role="<roleActor><term>seller</term></roleActor>")
    name = "<eventName><appellationValue>Spring sale</appellationValue></eventName>"
    place = "<eventPlace><displayPlace>Leiden</displayPlace></eventPlace>"
    method = "<eventMethod><term>auction</term></eventMethod>"
    outcome = convert(events=event("Acquisition", name, seller, date("1921"), place, method))
    assert tagged(outcome, "dcterms:provenance") == [
        ("Acquisition: Spring sale; Old Hall (seller); 1921; Leiden; auction", "en")
    ]
    assert not {"dc:contributor", "dc:date", "dcterms:spatial"} & outcome.edm.cho.properties.keys()


def test_a_restorer_is_a_contributor_and_a_find_spot_is_a_place():
    spot = "<eventPlace><displayPlace>Canal bed</displayPlace></eventPlace>"
    events = event("Restoration", actor("Town Workshop")) + event("Finding", actor("Divers"), spot)
    outcome = convert(events=events)
    assert texts(outcome, "dc:contributor") == ["Town Workshop"]
    assert texts(outcome, "dcterms:spatial") == ["Canal bed"]


def test_an_event_of_unknown_kind_loses_nothing():
    outcome = convert(events=event("Gilding", actor(), date("1750")))
    assert texts(outcome, "dc:contributor") == ["Tulip Pottery"]
    assert texts(outcome, "dc:date") == ["1750"]
    assert texts(outcome, "dcterms:provenance") == ["Gilding: Tulip Pottery; 1750"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (("1900", "1910"), ["1900/1910"]),
        (("1900", ""), ["1900"]),
        (("", "1910"), ["../1910"]),
        (("-300", "50"), ["-0300/0050"]),
        (("0", "9999"), []),
        (("", "", "about 1900"), ["about 1900"]),
        (("1900", "", "after 1900"), ["1900", "after 1900"]),
    ],
)
def test_a_date_with_one_end_is_neither_cut_off_nor_lost(written, expected):
    outcome = convert(events=event("production", date(*written)))
    assert texts(outcome, "dcterms:created") == expected


def test_a_date_with_both_ends_is_a_time_span_in_the_museums_words():
    outcome = convert(events=event("production", date("1695", "1705", "about 1700")))
    (span,) = links(outcome, "dcterms:created")
    assert described(outcome, span) == {
        "skos:prefLabel": ["about 1700"],
        "edm:begin": ["1695"],
        "edm:end": ["1705"],
    }


@pytest.mark.parametrize(("position", "kept"), [("52.01 4.36", True), ("84500 447500", False)])
def test_a_place_keeps_its_language_its_surroundings_and_true_coordinates(position, kept):
    point = f'<gml:Point xmlns:gml="http://www.opengis.net/gml"><gml:pos>{position}</gml:pos>'
    place = (
        f"<eventPlace><place>{named('Delft')}<gml>{point}</gml:Point></gml>"
        f"<partOfPlace>{named('Holland')}</partOfPlace></place></eventPlace>"
    )
    outcome = convert(events=event("production", place))
    assert tagged(outcome, "dcterms:spatial") == [("Delft, Holland", "en")]
    delft = {"skos:prefLabel": ["Delft"], "wgs84_pos:lat": ["52.01"], "wgs84_pos:long": ["4.36"]}
    assert [described(outcome, uri) for uri in links(outcome, "dcterms:spatial")] == [delft] * kept


def test_the_makers_birthplace_is_not_the_objects_place():
    born = '<eventPlace type="Birth place"><displayPlace>Gouda</displayPlace></eventPlace>'
    assert texts(convert(events=event("production", born)), "dcterms:spatial") == []


def test_materials_and_techniques_are_told_apart_and_do_not_run_together():
    terms = "".join(
        f'<termMaterialsTech type="{kind}"><term>{term}</term></termMaterialsTech>'
        for kind, term in [
            *[("Material", "clay"), (f"{TERMS}lido00132", "tin glaze")],
            *[(f"{TERMS}lido00131", "thrown"), ("technique", "painted")],
        ]
    )
    made_of = f"<eventMaterialsTech><materialsTech>{terms}</materialsTech></eventMaterialsTech>"
    outcome = convert(events=event("production", made_of))
    assert texts(outcome, "dcterms:medium") == ["clay", "tin glaze"]
    assert tagged(outcome, "dc:format") == [("thrown", "en"), ("painted", "en")]


def test_a_makings_culture_period_method_and_description_are_kept():
    outcome = convert(
        description=None,
        events=event(
            "production",
            "<culture><term>Dutch</term></culture><periodName><term>Baroque</term></periodName>",
            "<eventMethod><term>series</term></eventMethod><eventDescriptionSet>"
            "<descriptiveNoteValue>Fired twice.</descriptiveNoteValue></eventDescriptionSet>",
        ),
    )
    names = ("dc:subject", "dcterms:temporal", "dc:format", "dc:description", "dc:contributor")
    found = [texts(outcome, name) for name in names]
    assert found == [["Dutch"], ["Baroque"], ["series"], ["Fired twice."], []]


@pytest.mark.parametrize(
    ("shown", "expected"),
    [("Tulip Pottery", "Tulip Pottery (potter)"), ("Thrown at Tulip Pottery",) * 2],
)
def test_a_display_text_that_is_only_the_name_gets_the_role(shown, expected):
    potter = actor(role="<roleActor><term>potter</term></roleActor>").replace(
        "<eventActor>", f"<eventActor><displayActorInRole>{shown}</displayActorInRole>"
    )
    assert texts(convert(events=event("production", potter)), "dc:creator") == [expected]
