"""A correction changes its own value in the museum's LIDO, and nothing else."""

import random
import re

import pytest
from lxml import etree

from eck_profiles.formats.lido.schema.xsd import compiled
from eck_profiles.intake import split_paths
from eck_profiles.model.amendments import Amendment
from eck_profiles.model.source import SourceRecord
from eck_profiles.pipeline import TARGETS, process
from eck_profiles.writers.lido import write
from eck_shared.xml import safexml
from support import lido
from support.crosswalk import codes, options, prefixed, run, tagged

BY = "http://creativecommons.org/licenses/by/4.0/"
BY_SA = "http://creativecommons.org/licenses/by-sa/4.0/"
MAKER = "https://museum.example/people/7"
PARTS = {
    "titles": """<titleSet type="translated"><appellationValue xml:lang="de">Blauer Krug
        </appellationValue><sourceAppellation>Katalog 1920</sourceAppellation></titleSet>""",
    "descriptions": """<objectDescriptionSet type="history">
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
    outcome = process(record, options(*typed), amendments=amendments)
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

    published = process(source(), options(), amendments=[amendment]).render("lido").decode()

    assert tagged(run(published), "dc:title") == [("Blue jug", "en"), ("Blauwe kan", "nl")]
    assert re.search(r'"translated">[^/]*Blauwe kan<[^>]*><[^>]*>Katalog 1920', published)


def test_the_same_text_in_another_field_is_not_corrected():
    place = replacing("dcterms.spatial", "Delft", "Rotterdam")

    assert changes(place, title="Delft") == (["Delft"], ["Rotterdam"])


def test_what_an_option_hides_stays_hidden():
    amendment, typed = replacing("dc.title", "Blue jug", "Jug"), ["hide=eventPlace"]

    assert changes(amendment, typed=typed) == (["Blue jug"], ["Jug"])
    assert b"Delft" not in process(source(), options(*typed), amendments=[amendment]).render("lido")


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
        (replacing("dc.description", "history: Insured for 5,000", "Insured"), {}, b"5,000"),
    ],
)
def test_what_is_taken_back_is_gone_from_every_format_and_the_rest_stays(amendment, parts, gone):
    outcome = process(source(**parts), options(), amendments=[amendment])

    assert is_own(outcome)
    compiled("1.0").assertValid(etree.fromstring(outcome.render("lido")))
    assert b"Katalog 1920" in outcome.render("lido") or "titles" in parts
    assert gone in process(source(**parts), options()).render("lido").lower()
    assert [each for each in TARGETS if gone in outcome.render(each).lower()] == []


def test_a_hidden_maker_takes_the_role_and_the_life_along_but_not_the_event():
    role = "</actor><roleActor><term>painter</term></roleActor>"
    events = PARTS["events"].replace("</actor>", role)
    hiding = Amendment("hide", "dc.creator", old="Jan Aalmis (painter)")

    assert changes(hiding, events=events) == ([MAKER, "Jan Aalmis", "1714", "1799", "painter"], [])


def test_each_part_of_a_corrected_value_goes_to_its_own_element():
    period = replacing("dcterms.created", "1745/1755", "1845/1855")

    assert changes(period, events=DATED) == (["about 1750", "1745", "1755"], ["1845", "1855"])


def test_a_hidden_file_goes_in_all_its_sizes():
    medium = PARTS["resources"].replace("image_thumb", "medium")

    gone, _ = changes(Amendment("hide", "edm.hasView"), resources=medium)

    assert gone == ["https://museum.example/back.jpg", "https://museum.example/back-s.jpg", BY_SA]


def test_a_replaced_licence_holds_for_the_file_too_and_loses_its_old_name():
    named = PARTS["resources"].replace("</conceptID>", "</conceptID><term>CC BY-SA</term>")
    record = source(image=None, rights=None, resources=named)

    outcome = process(record, options(), amendments=[Amendment("replace", "edm.rights", BY)])

    assert [each for each in TARGETS if b"by-sa" in outcome.render(each).lower()] == []
    assert BY.encode() in outcome.render("lido")


def test_a_character_that_xml_forbids_fails_nothing():
    amendment = replacing("dc.title", "Blue jug", "Blue\x0bewer\x00")

    outcome = process(source(), options(), amendments=[amendment], targets=TARGETS)

    assert all("Blue ewer\ufffd".encode() in outcome.outputs[target] for target in TARGETS)


def test_a_fault_in_rendering_is_that_record_s_finding():
    outcome = process(source(), targets=["mods"])

    assert codes(outcome, "error") == ["record-failed"]


def test_a_stylesheet_s_value_that_cannot_be_traced_is_not_left_in_the_lido():
    edm = process(source()).render("edm").decode().replace("Blue jug", "BLEU")
    sheet = f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:template match="/">{edm}</xsl:template></xsl:stylesheet>"""
    hiding = Amendment("hide", "dc.title", old="BLEU")

    outcome = process(source(), options(f"rules={sheet}"), amendments=[hiding])

    assert outcome.verdict.accepted
    assert not is_own(outcome)


def test_a_corrected_title_costs_one_parse(monkeypatch):
    parse, parsed = safexml.parse, []
    monkeypatch.setattr(safexml, "parse", lambda *given: parsed.append(1) or parse(*given))
    typed = options("rules=EXTEND\nCOPY,/lidoRecID,dc:source", "hide=eventPlace")

    process(source(), typed, amendments=[replacing("dc.title", "Blue jug", "Jug")], targets=TARGETS)

    assert len(parsed) == 1


@pytest.mark.parametrize("action", ["hide", "replace"])
def test_real_records_keep_their_own_valid_lido_whichever_value_is_amended(corpus, action):
    chance, typed, kept = random.Random(1), options("id-from=recordID", "lenient=yes"), []
    for folder in sorted(path for path in (corpus / "data/lido").iterdir() if path.is_dir()):
        found = list(split_paths([folder], typed))
        for record in chance.choices(found, k=25):
            if not (plain := process(record, typed)).edm:
                continue
            said = [each for each in plain.edm.statements() if each.resource is plain.edm.cho]
            _, name, value = chance.choice([each for each in said if not each.value.is_reference])
            new = "Mended" if action == "replace" else None
            amendment = Amendment(action, name.replace(":", "."), new, old=value.text)

            outcome = process(record, typed, amendments=[amendment])

            published = outcome.render("lido")
            texts = " ".join(leaves(published))
            public = " ".join(each.value.text for each in outcome.edm.statements())
            if len(value.text) > 12 and value.text not in f"{public} {plain.verdict.id}":
                assert value.text not in texts, (record.file, amendment)
            if new and name != "dc:identifier":  # which may be the key, and that stays
                assert new.lower() in texts.lower(), (record.file, amendment)
            if plain.verdict.schema_valid:
                compiled("1.1").assertValid(etree.fromstring(published))
            kept.append(is_own(outcome))
    assert sum(kept) > 0.95 * len(kept) > 250
