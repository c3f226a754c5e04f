"""Real spreadsheets, MARC, Dublin Core and EAD, judged by the official schemas."""

import subprocess
import sys

import pytest
from lxml import etree

from eck_profiles.intake import split_paths
from eck_profiles.pipeline import process
from support.crosswalk import codes, links, options, texts
from support.exports import DEFAULTS
from support.planting import IN_COPYRIGHT

# The records in each, and how many must be accepted with record options alone.
COUNTS = {
    "csv/us-wildlife-art": (2000, 2000),
    "csv/us-crystal-bridges": (1556, 1363),  # the table of titles is cut short
    "csv/no-heritage-sites": (1569, 0),  # Norwegian headings need rules
    "csv/tr-sakip-sabanci": (20, 20),
    "csv/us-penn-museum": (10, 10),
    "csv/textile-collection": (9, 9),
    "marc/us-loc": (160, 160),
    "marc/fr-bnf": (50, 50),
    "marc/pt-bibliopac": (100, 100),
    "marc/unimarc-national-libraries": (20, 20),
    "dc/us-tennessee": (620, 615),
    "dc/us-science-history": (10, 0),  # Europeana refuses their rights statement
    "dc/nl-heritage": (2, 2),
    "dc/no-difo": (3, 3),
    "ead/nl-nationaal-archief": (1013, 1013),
    "ead/ehri-partners": (37, 37),
}


def read(corpus, path):
    chosen = options(*DEFAULTS, f"rights={IN_COPYRIGHT}", "type=IMAGE")
    return [process(each, chosen) for each in split_paths([corpus / "data/other" / path], chosen)]


@pytest.fixture(scope="module")
def samples(corpus):
    """Per folder: the counts, and up to 20 accepted records from all through it."""
    found = {}
    for folder in COUNTS:
        outcomes = read(corpus, folder)
        assert not [each for each in outcomes if "record-failed" in codes(each)]
        accepted = [each for each in outcomes if each.verdict.accepted]
        found[folder] = (len(outcomes), len(accepted)), accepted[:: len(accepted) // 20 + 1]
    return found


def test_every_record_is_read_and_accepted_where_it_can_be(samples):
    assert {folder: counts for folder, (counts, _) in samples.items()} == COUNTS


def test_the_output_passes_the_official_schemas(samples, corpus, tmp_path):
    outcomes = [each for _, accepted in samples.values() for each in accepted]
    for version in ("1.0", "1.1"):
        schema = etree.XMLSchema(file=corpus / f"data/schemas/lido/lido-v{version}.relative.xsd")
        for outcome in outcomes:
            schema.assertValid(etree.fromstring(outcome.render("lido")))
    for number, outcome in enumerate(outcomes):
        (tmp_path / f"{number}.xml").write_bytes(outcome.render("edm"))

    printed = subprocess.check_output([sys.executable, corpus / "tools/edm-verdict", tmp_path])

    assert printed.endswith(b"%d valid, 0 invalid\n" % len(outcomes))


def test_marc_gives_the_same_edm_from_both_encodings(corpus):
    binary, xml = (read(corpus, f"marc/us-loc/test_data.utf8.{end}") for end in ("mrc", "marc.xml"))

    assert len(binary) == 30
    assert [each.render("edm") for each in binary] == [each.render("edm") for each in xml]


def test_four_tables_are_joined(samples):
    accepted = samples["csv/us-crystal-bridges"][1]

    assert all(texts(each, "dc:title") for each in accepted[:5])
    assert any(texts(each, "dc:creator") and links(each, "edm:isShownBy") for each in accepted)
