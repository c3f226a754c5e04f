"""A correction changes its own value in the museum's LIDO, and nothing else."""

import random
import re

import pytest
from lxml import etree

from eck_profiles.formats.lido.schema.xsd import compiled
from eck_profiles.intake import split_paths
from eck_profiles.model.amendments import Amendment, process_amended
from eck_profiles.model.flat_fields import texts_of
from eck_profiles.model.source import SourceRecord
from eck_profiles.pipeline import TARGETS, process
from eck_profiles.writers.lido import write
from support import lido
from support.crosswalk import options, prefixed, run, tagged

BY = "http://creativecommons.org/licenses/by/4.0/"
BY_SA = "http://creativecommons.org/licenses/by-sa/4.0/"
MAKER = "https://museum.example/people/7"
PARTS = {
    "titles": """<titleSet type="translated"><appellationValue xml:lang="de">Blauer Krug
        </appellationValue><sourceAppellation>Katalog 1920</sourceAppellation></titleSet>""",
    "descriptions": """<objectDescriptionSet type="valuation">
        <descriptiveNoteValue>Insured for 5,000</descriptiveNoteValue></objectDescriptionSet>""",
    "events": f"""<eventSet><event><eventID type="local">E-1</eventID>
        <eventType><term>production</term></eventType>
        <eventActor><actorInRole><actor><actorID type="URI">{MAKER}</actorID>
          <nameActorSet><appellationValue>Jan Aalmis</appellationValue></nameActorSet>
          <vitalDatesActor><earliestDate>1714</earliestDate><latestDate>1799</latestDate>
        </vitalDatesActor></actor></actorInRole></eventActor>
        <eventPlace><displayPlace>Delft</displayPlace></eventPlace></event></eventSet>""",
    "subjects": "<subjectSet><subject><subjectConcept><term>jug</term></subjectConcept></subject>"
    "</subjectSet>",
    "resources": f"""<resourceSet>
        <resourceRepresentation type="image_master">
          <linkResource>https://museum.example/back.jpg</linkResource></resourceRepresentation>
        <resourceRepresentation type="image_thumb">
          <linkResource>https://museum.example/back-s.jpg</linkResource></resourceRepresentation>
        <rightsResource><rightsType><conceptID type="URI">{BY_SA}</conceptID></rightsType>
        </rightsResource></resourceSet>""",
}


def source(**overrides):
    parts = {name: value and prefixed(value) for name, value in (PARTS | overrides).items()}
    return SourceRecord("lido", lido.record(**parts).encode(), "a.xml")


def leaves(data):
    return [" ".join(e.text.split()) for e in etree.fromstring(data).iter() if said(e)]


def said(element):
    return (element.text or "").strip()


def is_own(outcome):
    return outcome.render("lido") != write(outcome.edm, outcome.verdict.id)


def changes(*amendments, typed=(), **overrides):
    """The texts that have gone from the published LIDO, and those that have come."""
    record = source(**overrides)
    before = process(record, options(*typed)).render("lido")
    outcome = process_amended(record, options(*typed), amendments)
    assert is_own(outcome)
    compiled("1.0").assertValid(etree.fromstring(outcome.render("lido")))
    gone, come = leaves(before), []
    for text in leaves(outcome.render("lido")):
        gone.remove(text) if text in gone else come.append(text)
    return gone, come


def replacing(field, old, new):
    return Amendment("replace", field, new, old=old)


@pytest.mark.parametrize(
    ("amendment", "gone"),
    [
        (replacing("dc.title", "Blue jug", "Jug & <lid>"), "Blue jug"),
        (replacing("dc.creator", "Jan Aalmis", "J. Aalmis"), "Jan Aalmis"),
        (replacing("dc.subject", "jug", "ewer"), "jug"),  # it is the type, too
        (Amendment("replace", "edm.rights", BY), lido.CC0),
        (Amendment("add", "edm.type", "3D"), "IMAGE"),
    ],
)
def test_only_the_corrected_value_changes(amendment, gone):
    assert changes(amendment) == ([gone], [amendment.value])


def test_a_correction_can_be_corrected_again():
    amendments = (
        replacing("dc.title", "Blue jug", "Green jug"),
        Amendment("add", "dc.subject", "pottery"),
        replacing("dc.title", "Green jug", "Grey jug"),
    )

    assert changes(*amendments) == (["Blue jug"], ["Grey jug"])


def test_a_corrected_value_keeps_its_place_and_takes_the_given_language():
    amendment = Amendment("replace", "dc.title", "Blauwe kan", "nl", old="Blauer Krug")

    published = process_amended(source(), options(), [amendment]).render("lido").decode()

    assert tagged(run(published), "dc:title") == [("Blue jug", "en"), ("Blauwe kan", "nl")]
    assert re.search(r'"translated">[^/]*Blauwe kan<[^>]*><[^>]*>Katalog 1920', published)


def test_the_same_text_in_another_field_is_not_corrected():
    place = replacing("dcterms.spatial", "Delft", "Rotterdam")

    assert changes(place, title="Delft") == (["Delft"], ["Rotterdam"])


def test_what_an_option_hides_stays_hidden():
    amendment, typed = replacing("dc.title", "Blue jug", "Jug"), ["hide=eventPlace"]

    assert changes(amendment, typed=typed) == (["Blue jug"], ["Jug"])
    assert b"Delft" not in process_amended(source(), options(*typed), [amendment]).render("lido")


DATED = """<eventSet><event><eventType><term>production</term></eventType><eventDate>
    <displayDate>about 1750</displayDate><date><earliestDate>1745</earliestDate>
    <latestDate>1755</latestDate></date></eventDate></event></eventSet>"""
COPIED = """<titleSet><appellationValue>Kan van Smit</appellationValue>
    <sourceAppellation>Letter on the KAN  VAN SMIT</sourceAppellation></titleSet>"""


@pytest.mark.parametrize(
    ("amendment", "parts", "gone"),
    [
        (Amendment("hide", "dc.creator", old="Jan Aalmis"), {}, b"aalmis"),
        (Amendment("hide", "edm.hasView"), {}, b"back.jpg"),
        (Amendment("replace", "edm.end", "1800", about=MAKER, kind="edm:Agent"), {}, b"1799"),
        (replacing("dcterms.created", "1745/1755", "1850"), {"events": DATED}, b"1745"),
        (replacing("dc.title", "Kan van Smit", "Kan"), {"titles": COPIED}, b"smit"),
        (replacing("dc.description", "valuation: Insured for 5,000", "Insured"), {}, b"5,000"),
    ],
)
def test_what_is_no_plain_correction_is_gone_from_every_format(amendment, parts, gone):
    outcome = process_amended(source(**parts), options(), [amendment])

    assert not is_own(outcome)
    assert gone in process(source(**parts), options()).render("lido").lower()
    assert [each for each in TARGETS if gone in outcome.render(each).lower()] == []


def test_most_real_records_keep_their_lido_when_a_title_is_corrected(corpus):
    chance, typed, kept = random.Random(1), options("id-from=recordID", "lenient=yes"), []
    for folder in sorted(path for path in (corpus / "data/lido").iterdir() if path.is_dir()):
        found = list(split_paths([folder], typed))
        for record in chance.sample(found, min(len(found), 8)):
            plain = process(record, typed)
            if not (plain.edm and (titles := texts_of(plain.edm).get("dc.title"))):
                continue

            outcome = process_amended(record, typed, [replacing("dc.title", titles[0], "Mended")])

            assert "Mended" in leaves(outcome.render("lido")), record.file
            kept.append(is_own(outcome))
    assert sum(kept) > 0.9 * len(kept) > 50
