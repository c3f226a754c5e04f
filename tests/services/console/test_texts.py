from contextvars import copy_context
from string import Formatter

import pytest

from eck_console import texts
from eck_console.labels import advice, plain
from eck_console.options import GROUPS, OPTIONS
from eck_console.texts import CATALOGUES, all_texts
from eck_definition.texts import all_codes
from eck_profiles.model.options import RIGHTS
from eck_profiles.options import RecordOptions
from eck_profiles.values.rights import is_accepted


def test_every_text_is_translated():
    found = set(all_texts())

    assert {"Drop your export here", ("{n} record", "{n} records"), "Licence"} <= found
    assert CATALOGUES.missing(found) == [], "run `make texts`, and translate what it lists"


@pytest.mark.parametrize("language", ["de", "fr", "nl"])
def test_translations_keep_their_placeholders(language):
    def placeholders(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    for text in all_texts():
        if isinstance(text, str):
            assert placeholders(CATALOGUES.translator(language)(text)) == placeholders(text), text
        else:
            forms = (CATALOGUES.translations(language).ngettext(*text, n) for n in (1, 2, 10**6))
            assert all(placeholders(form) == {"n"} for form in forms), text


@pytest.mark.parametrize(
    ("language", "n", "expected"),
    [
        ("en", 0, "0 records"),
        ("en", 1, "1 record"),
        ("de", 1200, "1.200 Datensätze"),
        ("fr", 0, "0 notice"),
        ("fr", 2, "2 notices"),
    ],
)
def test_plurals_follow_the_rule_of_the_language(language, n, expected):
    context = copy_context()
    context.run(texts.language.set, language)

    assert context.run(texts.ngettext, "{n} record", "{n} records", n) == expected


def test_an_empty_text_stays_empty():
    assert CATALOGUES.translator("de")("") == ""


def test_the_browsers_language_counts_until_another_is_chosen(visitor):
    visitor.session.headers["Accept-Language"] = "pt-BR, de-AT;q=0.8"

    assert "Export hier ablegen" in visitor.open("/console").text
    assert "Sprachmodell" in visitor.page.find(".//footer").text_content()
    assert visitor.open("/console/jobs").press("Nederlands").page.get("lang") == "nl"
    assert visitor.response.url.endswith("/console/jobs")


def test_no_finding_speaks_of_the_command_line():
    for cause in all_codes().values():
        said = f"{plain(cause.explanation)} {advice(cause.fix)}"
        assert "--" not in said, cause.code
        assert "eck " not in said.replace("heck ", ""), cause.code


def test_europeanas_numbering_is_left_out_and_a_records_own_stays():
    said = "“Jug (plate P7)” is short (Europeana's pattern P9), vide (règle S06 d'Europeana)."

    assert plain(said) == "“Jug (plate P7)” is short, vide."


def test_every_record_option_has_a_field_and_every_licence_is_accepted():
    assert {*OPTIONS, "rules", "mapping"} == set(RecordOptions.__dataclass_fields__)
    assert sorted(name for names in GROUPS.values() for name in names) == sorted(OPTIONS)
    assert all(map(is_accepted, RIGHTS))
