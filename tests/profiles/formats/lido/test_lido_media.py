import pytest

from support.crosswalk import TERMS, codes, convert, described, finding, links, tagged, texts
from support.lido import CC0

BY = "http://creativecommons.org/licenses/by/4.0/"
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
WITHDRAWN = "http://www.europeana.eu/rights/rr-f/"
AT = "https://museum.example/media/"


def file(name, kind=None, link=""):
    kind = f' type="{kind}"' if kind else ""
    return (
        f"<resourceRepresentation{kind}><linkResource{link}>{AT}{name}</linkResource>"
        "</resourceRepresentation>"
    )


def statement(text, element="rightsResource"):
    return f"<{element}><rightsType><term>{text}</term></rightsType></{element}>"


def resource(*parts, rights=CC0):
    return f"<resourceSet>{''.join(parts)}{statement(rights) if rights else ''}</resourceSet>"


def with_media(*resources, typed=(), **overrides):
    return convert(*typed, image=None, rights=None, resources="".join(resources), **overrides)


def shown(outcome):
    names = ("edm:isShownBy", "edm:hasView", "edm:object")
    return [[url.removeprefix(AT) for url in links(outcome, name)] for name in names]


@pytest.mark.parametrize(
    ("small", "large"),
    [
        ("image_thumb", "image_master"),
        (f"{TERMS}lido00451", f"{TERMS}lido00464"),
        (f"{TERMS}resourceRepresentation_type/preview_representation", "provided_image"),
        ("thumb", "large"),
        ("image_thumbnail", None),
        ("image_thumb", "zoomview"),
    ],
)
def test_the_marked_thumbnail_and_the_best_size_are_picked(small, large):
    outcome = with_media(resource(file("s.jpg", small), file("l.jpg", large)))
    assert shown(outcome) == [["l.jpg"], [], ["s.jpg"]]


def test_of_two_thumbnails_that_of_the_main_image_is_used():
    back = resource(file("back-s.jpg", "image_thumb"), file("back.jpg"))
    front = resource(
        file("front-s.jpg", "image_thumb"), file("front.jpg", link=' pref="preferred"')
    )
    outcome = with_media(back, front)
    assert shown(outcome) == [["front.jpg"], ["back.jpg"], ["front-s.jpg"]]
    assert outcome.verdict.accepted


def test_a_file_that_browsers_show_beats_a_tiff_and_data_is_no_view():
    files = file("a.tif", "original"), file("a.jpg", "medium"), file("a.json", "list")
    assert shown(with_media(resource(*files)))[:2] == [["a.jpg"], []]


def test_a_thumbnail_stands_in_only_if_there_is_nothing_else_to_link_to():
    only = resource(file("s.jpg", "image_thumb"))
    assert shown(with_media(only)) == [[], [], ["s.jpg"]]
    assert shown(with_media(only, shown_at=None)) == [["s.jpg"], [], ["s.jpg"]]


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (file("1", f"{TERMS}lido00464"), "IMAGE"),
        (file("1", f"{TERMS}lido00465"), "SOUND"),
        (file("1", f"{TERMS}lido00468"), "3D"),
        (file("1", f"{TERMS}lido00482"), "TEXT"),
        (file("1.MP4"), "VIDEO"),
        (file("1", link=' formatResource="JPEG"'), "IMAGE"),
        (file("1") + "<resourceType><term>Digitales Bild</term></resourceType>", "IMAGE"),
        (file("1.jpg") + file("1.mp3", "sound"), "SOUND"),
        (file("1"), None),
    ],
)
def test_a_record_without_a_type_takes_that_of_its_main_file(parts, expected):
    outcome = with_media(resource(parts), type=None)
    assert outcome.edm.cho.first("edm:type") == expected
    assert links(outcome, "edm:isShownBy")


def test_the_type_option_outranks_a_picture_but_no_recording_and_no_stated_type():
    def type_of(name, **overrides):
        outcome = with_media(resource(file(name)), typed=["type=TEXT"], **overrides)
        return outcome.edm.cho.first("edm:type")

    found = type_of("page.jpg", type=None), type_of("a.mp3", type=None), type_of("page.jpg")
    assert found == ("TEXT", "SOUND", "IMAGE")


def test_what_is_said_of_a_photograph_stays_with_the_photograph():
    about = """<resourceDescription type="view">From above</resourceDescription>
      <resourceSource type="photographer"><legalBodyName><appellationValue>Museum studio
      </appellationValue></legalBodyName></resourceSource>
      <rightsResource><creditLine>Photo: Example Museum</creditLine></rightsResource>"""
    files = file("s.jpg", "image_thumb"), file("l.jpg"), file("iiif/7/info.json", "iiif_image_api")
    outcome = with_media(resource(*files, about), description=None)
    assert texts(outcome, "dc:description") == []
    assert described(outcome, f"{AT}l.jpg") == {
        "dc:description": ["From above"],
        "dc:creator": ["Museum studio"],
        "dc:rights": ["Photo: Example Museum"],
        "dc:format": ["image/jpeg"],
        "edm:rights": [CC0],
        "svcs:has_service": [f"{AT}iiif/7"],
    }
    assert described(outcome, f"{AT}iiif/7") == {"dcterms:conformsTo": ["http://iiif.io/api/image"]}


def test_a_iiif_service_listed_as_a_master_is_not_shown_as_a_picture():
    outcome = with_media(resource(file("iiif/7", "image_master"), file("7", "image_master")))
    assert shown(outcome) == [["7"], [], []]


def test_each_file_has_its_own_rights():
    outcome = with_media(resource(file("1.jpg")), resource(file("2.jpg"), rights=IN_COPYRIGHT))
    assert links(outcome, "edm:rights") == [CC0]
    assert described(outcome, f"{AT}2.jpg")["edm:rights"] == [IN_COPYRIGHT]


def test_a_file_without_rights_does_not_fall_under_anothers():
    sets = resource(file("1.jpg")), resource(file("2.jpg"), rights=None)
    outcome = with_media(*sets)
    assert shown(outcome) == [["1.jpg"], [], []]
    assert f"{AT}2.jpg" in finding(outcome, "source-media-without-rights").message
    filled = with_media(*sets, typed=[f"rights={IN_COPYRIGHT}"])
    assert described(filled, f"{AT}2.jpg")["edm:rights"] == [IN_COPYRIGHT]
    assert links(filled, "edm:rights") == [CC0]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("https://creativecommons.org/licenses/by/4.0/deed.de", BY),
        ("https://rightsstatements.org/page/InC/1.0/?language=en", IN_COPYRIGHT),
    ],
)
def test_a_rights_uri_is_repaired_mechanically(written, expected):
    assert links(convert(rights=written), "edm:rights") == [expected]


def test_a_withdrawn_statement_yields_to_the_map_but_not_to_the_default():
    assert codes(convert(f"rights={BY}", rights=WITHDRAWN), "error") == ["edm-rights-not-accepted"]
    mapped = convert(f"rights-map=https://europeana.eu/rights/rr-f={BY}", rights=WITHDRAWN)
    assert mapped.verdict.accepted
    assert WITHDRAWN.encode() not in mapped.render("edm")


def test_a_label_is_no_licence_until_the_museum_maps_it():
    assert codes(convert(rights="CC BY"), "error") == [
        "rights-wording-undecided",
        "edm-rights-missing",
    ]
    assert links(convert(f"rights-map=cc by={BY}", rights="CC BY"), "edm:rights") == [BY]


@pytest.mark.parametrize(
    ("stated", "warned"), [("CC BY-NC 4.0", True), ("All rights reserved", False), (CC0, False)]
)
def test_a_default_that_contradicts_a_named_licence_is_pointed_out(stated, warned):
    outcome = convert(f"rights={IN_COPYRIGHT}", rights=stated)

    assert ("option-rights-contradicted" in codes(outcome, "warning")) == warned


def test_the_advice_on_a_contradicted_licence_mends_it():
    uri, default = "http://creativecommons.org/licenses/by-nc/4.0/", f"rights={IN_COPYRIGHT}"
    warning = finding(convert(default, rights="CC BY-NC 4.0"), "option-rights-contradicted")

    mended = convert(default, f"rights-map=CC BY-NC 4.0={uri}", rights="CC BY-NC 4.0")

    assert f'"CC BY-NC 4.0={uri}"' in warning.fix
    assert links(mended, "edm:rights") == [uri]
    assert "option-rights-contradicted" not in codes(mended, "warning")


def test_the_metadatas_licence_is_labelled_and_never_taken_for_the_images():
    outcome = convert(rights=None, record_rights=statement(CC0, "recordRights"))
    assert codes(outcome, "error") == ["edm-rights-missing"]
    assert texts(outcome, "dc:rights") == [f"Metadata: {CC0}"]


def test_the_objects_rights_serve_only_if_nothing_is_said_of_the_medias():
    work = statement(CC0, "rightsWorkSet")
    silent = convert(rights=None, work_rights=work)
    assert links(silent, "edm:rights") == [CC0]
    assert "source-rights-from-work" in codes(silent, "warning")
    assert links(convert(rights="All rights reserved", work_rights=work), "edm:rights") == []


CREDIT = "<rightsResource><creditLine>Photo: A. Roe</creditLine></rightsResource>"


@pytest.mark.parametrize("default", [(), (f"rights={CC0}",)])
@pytest.mark.parametrize("credit", ["", CREDIT])
@pytest.mark.parametrize("said_of", ["the object", "the file", "a set without files"])
def test_a_decision_reaches_the_file_wherever_the_words_stand(said_of, credit, default):
    def words(place, element="rightsResource"):
        return statement("geschützt", element) if place == said_of else ""

    outcome = with_media(
        resource(file("a.jpg"), words("the file"), credit, rights=None),
        resource(words("a set without files"), rights=None),
        work_rights=words("the object", "rightsWorkSet"),
        typed=(*default, f"rights-map=geschützt={IN_COPYRIGHT}"),
    )

    assert codes(outcome, "error") == []
    assert (outcome.verdict.rights, outcome.verdict.rights_from) == (IN_COPYRIGHT, "decision")
    assert CC0.encode() not in outcome.render("edm")


def test_the_objects_credit_line_and_kind_of_rights_are_kept():
    work = (
        "<rightsWorkSet><rightsType><term>public domain</term></rightsType>"
        "<creditLine>Gift of the Friends</creditLine></rightsWorkSet>"
    )
    found = tagged(convert(work_rights=work), "dc:rights")
    assert found == [("Gift of the Friends", "en"), ("public domain", "en")]


@pytest.mark.parametrize(
    ("written", "path"),
    [
        ("jug 1.jpg", "jug%201.jpg"),
        (r"photos\jug#1.jpg", "photos/jug%231.jpg"),
        (r"M:\Depot\Secret\jug.jpg", "jug.jpg"),
    ],
)
def test_a_file_name_needs_the_media_base(written, path):
    without = convert(image=written)
    assert links(without, "edm:isShownBy") == []
    assert finding(without, "source-media-not-a-link").path.endswith("/linkResource")
    assert without.verdict.media == (written,)
    assert links(convert(f"media-base={AT}", image=written), "edm:isShownBy") == [AT + path]


def test_an_address_is_escaped_or_left_out():
    mended = convert(image=f"{AT}100% [a].jpg?x[]=1")
    assert links(mended, "edm:isShownBy") == [f"{AT}100%25%20%5Ba%5D.jpg?x%5B%5D=1"]
    for hopeless in ("http://", "javascript:alert(1)", "http://host:port/a.jpg"):
        outcome = convert(image=hopeless)
        assert "source-uri-left-out" in codes(outcome, "warning")
        assert outcome.verdict.accepted
