import re
from pathlib import Path

import pytest
from lxml import etree

from eck_definition.formats import all_profiles
from eck_definition.reference import rule_reference
from eck_definition.texts import CATALOGUES, all_codes, all_texts
from eck_profiles.model.edm_table import NAMESPACES
from eck_shared.translations import Catalogues
from support import lido

ROOT = Path(__file__).parents[3]
LIDO_FIELDS = """record_language type typeEuropeana language classification title alternativeTitle
inscription repositoryName repositoryLocation weblink inventoryNumber displayState displayEdition
description currentLocation numberOfObjects dimensions subjectConcept subjectActor subjectPlace
workDepicted subjectDate subjectEvent relatedWork relatedWorkURL relatedWorkIdentifier actor
actorOther culture cultureOther dateFrom dateFromOther period periodOther materialExtent material
techique geographicalReference geographicalReferenceOther eventDescription recordLanguage
rightsHolder rightsHolderOther rightsType recordIdentifier recordType source sourceURL instituteID
sourceResponsibleAvailable sourceResponsibleAvailableURL recordURL filename mediaCaption imageURL
thumbnailURL mediaType contentType takenOn recordSource europeanaRights licenceURL creditLine
legalRightsHolder licenceText"""


@pytest.fixture
def get(server):
    return lambda path: server.get(f"/ECKCore2/Definition/{path}").json()


def test_four_languages_are_offered(get):
    assert [each["code"] for each in get("languages")] == ["en", "de", "fr", "nl"]
    assert {"code": "nl", "language": "Dutch"} in get("languages")


def test_a_named_profile_comes_in_an_array_with_the_fields_that_clients_know(get):
    [profile] = get("profiles/en/lido")

    assert [each["profile"] for each in get("profiles")] == ["lido", "edm", "marc"]
    assert [field["field"] for field in profile["fields"]] == LIDO_FIELDS.split()
    assert get("profiles/en/unheard-of") == []


@pytest.mark.parametrize(
    ("language", "word"), [("de", "Titel"), ("FR", "Titre"), ("nl-BE", "Titel"), ("pl", "Title")]
)
def test_a_field_is_defined_in_the_language_or_else_in_english(get, language, word):
    assert get(f"profiles/{language}/lido/title")["definition"] == word


def test_a_fields_xpath_finds_its_value(server, provider, get):
    record = lido.record()
    edm = server.client.transform(provider, lido.wrap(record))

    def value(document, profile, field):
        xpath = get(f"profiles/en/{profile}/{field}")["xpath"]
        prefixes = NAMESPACES | {"lido": lido.NAMESPACE}
        return etree.fromstring(document).xpath(f"string({xpath})", namespaces=prefixes)

    assert value(record, "lido", "title") == value(edm, "edm", "dc:title") == "Blue jug"
    assert value(record, "lido", "europeanaRights") == value(edm, "edm", "edm:rights") == lido.CC0
    assert value(record, "lido", "typeEuropeana") == "IMAGE"
    assert value(record, "lido", "record_language") == "en"


def test_no_two_fields_of_a_profile_share_an_id():
    for profile in all_profiles().values():
        assert len({field.field.lower() for field in profile.fields}) == len(profile.fields)


def test_a_code_in_a_report_can_be_looked_up(server, provider, get):
    [verdict] = server.client.validate(provider, lido.wrap(lido.record(rights=None)))
    code = verdict["Error"][0]["Code"]

    english, german = get(f"errors/en/{code}"), get(f"errors/de/{code}")

    assert english["definition"] == f"{english['explanation']} {english['fix']}"
    assert (german["error"], german["level"]) == (code, "error")
    assert german["fix"] != english["fix"]
    assert {code, "Error996", "Error999"} <= {each["error"] for each in get("errors")}


@pytest.mark.parametrize(
    ("path", "status"),
    [("errors/en/no.such.code", 404), ("profiles/en/lido/colour", 404), ("a/b/statistics", 501)],
)
def test_what_does_not_exist_is_refused(server, path, status):
    assert server.get(f"/Definition/{path}").status_code == status


def test_no_answer_holds_a_null(server):
    for path in ("profiles", "errors"):
        assert ": null" not in server.get(f"/Definition/{path}").text


def test_every_declared_code_is_listed():
    folders = (ROOT / name for name in ("core-gateway", "services", "profiles", "shared"))
    sources = (path.read_text("utf-8") for folder in folders for path in folder.rglob("*.py"))

    declared = {code for text in sources for code in re.findall(r'cause\(\s*"([\w.-]+)"', text)}

    assert "edm-rights-missing" in declared
    assert declared - set(all_codes()) == set(), "declare codes in eck_profiles"


def test_every_text_has_its_translations():
    assert CATALOGUES.missing(all_texts()) == [], "run `make texts`, then fill in the .po files"


@pytest.mark.parametrize("language", ["de", "fr", "nl"])
def test_translations_keep_the_options_that_a_text_names(language):
    translate = CATALOGUES.translator(language)

    def options(text):
        return set(re.findall(r"--[a-z]+(?:-[a-z]+)*|ECK_\w+", text))

    assert [text for text in all_texts() if options(translate(text)) != options(text)] == []


def test_the_rule_reference_is_up_to_date():
    assert (ROOT / "docs/reference/findings.md").read_text("utf-8") == rule_reference(), (
        "run `make texts`"
    )


def test_a_reworded_text_is_english_until_its_translation_is_confirmed(tmp_path):
    (tmp_path / "de.po").write_text('msgid "Add a title."\nmsgstr "Titel angeben."\n')
    catalogues = Catalogues(tmp_path)
    assert catalogues.translator("de")("Add a title.") == "Titel angeben."

    catalogues.refresh(["Add one title."])

    assert catalogues.translator("de")("Add one title.") == "Add one title."
    assert ("de", "Add one title.") in catalogues.missing(["Add one title."])
    assert "Titel angeben." in (tmp_path / "de.po").read_text()
    assert "model-written" in (tmp_path / "nl.po").read_text()
