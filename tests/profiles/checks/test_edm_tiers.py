"""Content and metadata tiers, each threshold on both sides, and the way to the next tier."""

import pytest

from eck_profiles.checks.media import MediaFacts, links
from eck_profiles.model.findings import Level
from support.edm import CC0, FILE, PAGE, codes, link, outcome, record, resource, text

RESTRICTED = "http://creativecommons.org/licenses/by-nc/4.0/"
CLOSED = "http://rightsstatements.org/vocab/InC/1.0/"
OTHER = "https://museum.example/media/2"
DEAD, HTML = MediaFacts(False, problem="HTTP 404"), MediaFacts(True, "text/html")


def image(pixels):
    return MediaFacts(True, "image/jpeg", pixels, 1)


def video(height):
    return MediaFacts(True, "video/mp4", 640, height)


def fetched(kind, file, page=DEAD, other=DEAD, rights=CC0, **parts):
    parts |= {"type": text("edm:type", kind), "more": text("dc:language", "en")}
    if file is None:
        parts["shown_by"] = ""
    xml = record(rights=link("edm:rights", rights), **parts)
    return outcome(xml, media={FILE: file or DEAD, PAGE: page, OTHER: other}).verdict


def notes(verdict, *wanted):
    return [found for found in verdict.findings if found.code in wanted]


@pytest.mark.parametrize("kind", ["IMAGE", "TEXT"])
@pytest.mark.parametrize(
    ("pixels", "tier", "below"), [(100_000, 1, 0), (420_000, 2, 1), (950_000, 4, 2)]
)
def test_an_image_is_graded_by_its_pixels(kind, pixels, tier, below):
    assert fetched(kind, image(pixels)).content_tier == tier
    assert fetched(kind, image(pixels - 1)).content_tier == below


@pytest.mark.parametrize(
    ("kind", "file", "with_page", "without_page"),
    [
        ("IMAGE", None, 0, 0),
        ("IMAGE", MediaFacts(True, "application/pdf"), 0, 0),
        ("TEXT", None, 1, 0),
        ("TEXT", image(1), 1, 0),
        ("TEXT", MediaFacts(True, "application/pdf"), 4, 4),
        ("SOUND", None, 1, 0),
        ("SOUND", DEAD, 1, 0),
        ("SOUND", MediaFacts(True, "audio/mpeg"), 4, 4),
        ("SOUND", MediaFacts(True, "application/json+oembed"), 4, 4),
        ("VIDEO", None, 1, 0),
        ("VIDEO", HTML, 1, 0),
        ("VIDEO", video(479), 1, 1),
        ("VIDEO", video(480), 4, 4),
        ("3D", None, 1, 0),
        ("3D", image(950_000), 0, 0),
        ("3D", MediaFacts(True, "application/pdf"), 0, 0),
        ("3D", MediaFacts(True, "image/vnd.dxf"), 4, 4),
    ],
)
def test_each_media_type_has_its_own_ladder(kind, file, with_page, without_page):
    assert fetched(kind, file, page=HTML).content_tier == with_page
    assert fetched(kind, file, page=DEAD).content_tier == without_page


@pytest.mark.parametrize(("uri", "tier"), [("https://youtu.be/a", 4), ("http://youtu.be/a", 0)])
def test_only_listed_players_are_embeddable(uri, tier):
    xml = record(type=text("edm:type", "VIDEO"), shown_by=link("edm:isShownBy", uri))
    assert outcome(xml, media={uri: HTML, PAGE: DEAD}).verdict.content_tier == tier


@pytest.mark.parametrize(("rights", "tier"), [(CC0, 4), (RESTRICTED, 3), (CLOSED, 2)])
def test_the_licence_caps_the_tier_and_a_files_own_comes_first(rights, tier):
    own = resource("edm:WebResource", FILE, link("edm:rights", rights))
    assert fetched("IMAGE", image(950_000), rights=rights).content_tier == tier
    assert fetched("IMAGE", image(950_000), rights=RESTRICTED, related=own).content_tier == tier


def test_the_best_view_counts_but_never_the_thumbnail():
    parts = {"file": image(100_000), "other": image(950_000)}
    assert fetched("IMAGE", views=link("edm:hasView", OTHER), **parts).content_tier == 4
    assert fetched("IMAGE", object=link("edm:object", OTHER), **parts).content_tier == 1


def test_an_image_record_without_a_thumbnail_is_tier_0():
    views = link("edm:hasView", FILE) + link("edm:hasView", OTHER)
    parts = {"file": None, "other": image(950_000), "views": views}
    assert fetched("IMAGE", **parts).content_tier == 0
    assert fetched("IMAGE", object=link("edm:object", OTHER), **parts).content_tier == 4


@pytest.mark.parametrize(
    ("pixels", "rights", "wanted"),
    [
        (99_999, CC0, ["tier 1 needs an image of at least 100,000"]),
        (420_000, CC0, ["tier 4 needs an image of at least 950,000"]),
        (420_000, RESTRICTED, ["tier 3 needs an image of at least 950,000"]),
        (420_000, CLOSED, ["tier 3 needs an image of at least 950,000", "tier 3 needs rights"]),
        (950_000, RESTRICTED, ["tier 4 needs rights"]),
        (950_000, CC0, []),
    ],
)
def test_notes_give_the_way_to_the_next_content_tier(pixels, rights, wanted):
    found = notes(fetched("IMAGE", image(pixels), rights=rights), "tier-media", "tier-rights")
    assert all(words in note.message for words, note in zip(wanted, found, strict=True))


def test_a_tier_is_an_estimate_until_its_links_are_fetched():
    guessed = outcome(record(rights=link("edm:rights", CLOSED))).verdict
    assert (guessed.content_tier, guessed.tiers_estimated) == (2, True)
    assert "estimate" in notes(guessed, "tier-rights")[0].fix
    assert not fetched("IMAGE", image(1)).tiers_estimated
    assert not outcome(record(shown_by="")).verdict.tiers_estimated


def test_an_estimate_heeds_what_the_record_says_of_its_file():
    integer = 'rdf:datatype="http://www.w3.org/2001/XMLSchema#integer"'
    sides = [f"<ebucore:{side} {integer}>400</ebucore:{side}>" for side in ("width", "height")]
    small = record(related=resource("edm:WebResource", FILE, *sides))
    assert outcome(small).verdict.content_tier == 1
    assert outcome(record(shown_by=link("edm:isShownBy", f"{FILE}.mp3"))).verdict.content_tier == 0


@pytest.mark.parametrize(
    ("file", "page", "warnings"),
    [
        (image(100_000), HTML, []),
        (image(99_999), HTML, ["media-too-small"]),
        (HTML, HTML, ["media-wrong-type"]),
        (MediaFacts(True, "image/png", problem="cut short"), HTML, ["media-unreadable"]),
        (DEAD, DEAD, ["media-unreachable", "media-unreachable"]),
    ],
)
def test_fetched_links_that_disappoint_are_warnings(file, page, warnings):
    assert codes(fetched("IMAGE", file, page), Level.WARNING) == warnings


def test_each_link_is_listed_once():
    assert links(outcome(record(object=link("edm:object", FILE))).edm) == [FILE, PAGE]


LABEL = text("skos:prefLabel", "Name", "en")
PERIOD = resource("edm:TimeSpan", "#when", text("edm:begin", "1700"), text("edm:end", "1710"))
COORDINATES = (text("wgs84_pos:lat", "52.0"), text("wgs84_pos:long", "4.4"))
CONTEXTS = {
    "edm:Agent": (LABEL, text("rdaGr2:dateOfBirth", "1632")),
    "skos:Concept": (LABEL, link("skos:broader", PAGE)),
    "edm:Place": (*COORDINATES, LABEL),
    "edm:TimeSpan": (text("edm:begin", "1700"), text("edm:end", "1710")),
}
ENTITIES = PERIOD + "".join(resource(kind, f"#{kind}", *CONTEXTS[kind]) for kind in CONTEXTS)
# None of these counts for the share of tagged fields, and the last two for nothing but context.
FOUR_FIELDS = "".join(
    text(name, "a") for name in ("dc:creator", "dc:publisher", "dcterms:created", "dcterms:issued")
)
TWO_CONTEXTS = link("dc:date", "#when") + link("dc:date", "#edm:Agent")


def graded(more, related=ENTITIES, **parts):
    return outcome(record(more=more, related=related, **parts)).verdict


@pytest.mark.parametrize(
    ("tagged", "tier"), [(1, "0"), (2, "A"), (3, "A"), (4, "B"), (5, "B"), (6, "C")]
)
def test_the_share_of_tagged_fields_sets_a_limit(tagged, tier):
    names = "title description type source rights relation coverage format"
    fields = [
        text(f"dc:{name}", "value", "en" if number < tagged else None)
        for number, name in enumerate(names.split())
    ]
    more = "".join(fields) + fields[-1] + FOUR_FIELDS + TWO_CONTEXTS
    assert graded(more, title="", description="", kind="").metadata_tier == tier


@pytest.mark.parametrize(
    ("entity", "tier"), [("#skos:Concept", "C"), ("#edm:Agent", "B"), ("#when", "B")]
)
def test_a_link_is_tagged_by_its_targets_label_unless_that_is_a_person(entity, tier):
    assert graded(FOUR_FIELDS + TWO_CONTEXTS, kind=link("dc:type", entity)).metadata_tier == tier


@pytest.mark.parametrize(
    ("names", "subject", "tier"),
    [
        ("dc:date", None, "0"),
        ("", "#when", "0"),
        ("", "#edm:Place", "A"),
        ("dc:creator", None, "A"),
        ("dc:creator dcterms:created", None, "A"),
        ("dc:creator dc:contributor dc:publisher", None, "A"),
        ("dc:creator dc:contributor dcterms:created", None, "B"),
        ("dc:creator dc:contributor dc:publisher", "#edm:Agent", "A"),
        ("dc:creator dc:contributor dc:publisher", "#skos:Concept", "C"),
    ],
)
def test_the_fields_by_which_people_search_set_a_limit(names, subject, tier):
    kind = text("dc:subject", "tulips", "en") + (link("dc:subject", subject) if subject else "")
    more = "".join(text(name, "a") for name in names.split()) + TWO_CONTEXTS
    assert graded(more, kind=kind).metadata_tier == tier


@pytest.mark.parametrize("kind", CONTEXTS)
def test_an_entity_counts_only_if_it_is_linked_and_described_in_full(kind):
    def tier(properties, more=""):
        return graded(FOUR_FIELDS + more, resource(kind, "#a", *properties)).metadata_tier

    whole, linked = CONTEXTS[kind], link("dc:date", "#a")
    assert tier(whole, linked) == "B"
    assert tier(whole) == "A"
    assert {tier([kept for kept in whole if kept != gone], linked) for gone in whole} == {"A"}


def test_tier_c_needs_entities_of_two_classes():
    two_periods = link("dc:date", "#when") + link("dc:date", "#edm:TimeSpan")
    assert graded(FOUR_FIELDS + two_periods).metadata_tier == "B"
    assert graded(FOUR_FIELDS + TWO_CONTEXTS).metadata_tier == "C"


def test_notes_name_only_what_holds_the_metadata_tier_back():
    advice = ("tier-language-tags", "tier-fields", "tier-context")
    [note] = notes(graded(FOUR_FIELDS + TWO_CONTEXTS, kind=text("dc:type", "jug")), *advice)
    assert note.message == "Metadata tier C needs a language tag on 75% of the fields."
    assert note.fix == "Give the language (xml:lang) of 1 more of: kind of object."
    assert note.path == "edm:ProvidedCHO/dc:type"

    [note] = notes(graded(TWO_CONTEXTS), *advice)
    assert note.fix.startswith("Fill in 2 more of: date of making, maker")
    assert notes(graded(FOUR_FIELDS + TWO_CONTEXTS), *advice) == []


def test_a_vocabulary_link_makes_an_estimate_unless_the_record_describes_it():
    uri = "http://vocab.getty.edu/aat/300045685"
    parts = {"more": link("dc:subject", uri), "shown_by": ""}
    assert graded(related="", **parts).tiers_estimated
    assert not graded(related=resource("skos:Concept", uri), **parts).tiers_estimated
