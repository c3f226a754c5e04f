"""Rights statements: spelling is repaired, and every choice is left to the museum."""

import re

import pytest
from lxml import etree

from eck_profiles.values import rights
from support.edm import CC0

CC, RS = "http://creativecommons.org/licenses", "http://rightsstatements.org/vocab"


@pytest.mark.parametrize(
    ("written", "repaired"),
    [
        (" HTTPS://www.creativecommons.org/licenses/BY-SA/4.0 ", f"{CC}/by-sa/4.0/"),
        (f"{CC}/by/3.0/deed.de", f"{CC}/by/3.0/"),
        (f"{CC}/by/3.0/de/legalcode", f"{CC}/by/3.0/de/"),
        (f"{CC}/by-nc/4.0/de/", f"{CC}/by-nc/4.0/"),
        (f"{CC0}deed.pt_BR", CC0),
        ("https://rightsstatements.org/page/inc-edu/1.0/?language=en", f"{RS}/InC-EDU/1.0/"),
    ],
)
def test_the_spelling_of_a_rights_statement_is_repaired(written, repaired):
    assert not rights.is_accepted(written)
    assert rights.repair(written) == repaired
    assert rights.is_accepted(repaired)
    assert repaired in rights.advice(written)


@pytest.mark.parametrize(
    ("written", "advice"),
    [
        ("CC BY", "Choose an accepted one"),
        (f"{CC}/by/", "needs a version"),
        (f"{CC}/by/3.0/fi/", "needs a version"),
        (f"{CC}/by/2.1/", "needs a version"),
        (f"{RS}/NKC/1.0/", "a real statement"),
        ("http://www.europeana.eu/rights/rr-f/", f"rr-f/={RS}/InC/1.0/"),
        ("http://www.europeana.eu/rights/unknown/", f"{RS}/CNE/1.0/"),
    ],
)
def test_the_choice_of_a_rights_statement_is_left_to_the_museum(written, advice):
    assert rights.repair(written) == written
    assert not rights.is_accepted(written)
    assert advice in rights.advice(written)
    assert "--rights-map" in rights.advice(written)


def test_every_accepted_statement_is_on_europeanas_list(corpus):
    rules = etree.parse(corpus / "data/schemas/edm/EDM-external.sch")
    official = re.compile(rules.find("{*}let").get("value").strip("'"))
    ports = {"", *(f"{port}/" for port in re.findall(r"\b[a-z]{2,8}\b", official.pattern))}
    stems = {re.sub(r"(?<=\d/).*", "", uri) for uri in rights.ACCEPTED}
    listed = {stem + port for stem in stems for port in ports if official.match(stem + port)}
    assert listed == set(rights.ACCEPTED)
