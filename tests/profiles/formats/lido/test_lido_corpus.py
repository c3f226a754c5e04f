"""The crosswalk on real exports, judged by Europeana's own schema and rules."""

import random
import subprocess
import sys
from dataclasses import replace

import pytest
from lxml import etree

from eck_profiles.intake import split_paths
from eck_profiles.pipeline import process
from support.crosswalk import codes, options

PLAIN = ("id-from=recordID", "lenient=yes")
FILLED = (*PLAIN, "type=IMAGE", "rights=http://rightsstatements.org/vocab/InC/1.0/")
ODD_TEXTS = ("", " ", "http://", "http://a b/[1]#2#3%", "a:b", "0", "²", "de_DE x", "TEXT", "<&>")


@pytest.fixture(scope="module")
def sources(corpus):
    folders = sorted(path for path in (corpus / "data/lido").iterdir() if path.is_dir())
    return [(path.name, source) for path in folders for source in split_paths([path], options())]


def assert_strictly_valid(outcomes, corpus, folder):
    for number, outcome in enumerate(outcomes):
        (folder / f"{number}.xml").write_bytes(outcome.render("edm"))
    command = [sys.executable, corpus / "tools/edm-verdict", folder]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    assert [line for line in lines if not line.endswith("\tvalid")] == [
        f"{len(outcomes)} valid, 0 invalid"
    ]


@pytest.mark.parametrize(("typed", "at_least"), [(PLAIN, 495), (FILLED, 815)])
def test_real_records_become_valid_edm_or_say_why_not(corpus, sources, tmp_path, typed, at_least):
    accepted, chosen = {}, options(*typed)
    for folder, source in sources:
        outcome = process(source, chosen)
        assert "record-failed" not in codes(outcome)
        assert all(f.fix and f.path and f.line for f in outcome.verdict.findings), source.file
        if outcome.verdict.accepted:
            accepted.setdefault((folder, outcome.verdict.id), outcome)
    assert len(accepted) >= at_least
    assert_strictly_valid(list(accepted.values()), corpus, tmp_path)


def test_odd_values_in_real_records_never_give_invalid_edm(corpus, sources, tmp_path):
    chance, chosen, accepted = random.Random(1), options(*FILLED), []
    for source in [source for folder, source in sources if folder == "de-ddb-providers"] * 6:
        root = etree.fromstring(source.data)
        leaves = [element for element in root.iter("*") if not len(element)]
        for element in chance.sample(leaves, len(leaves) // 4):
            element.text = chance.choice(ODD_TEXTS)
            element.set("{http://www.w3.org/XML/1998/namespace}lang", chance.choice(ODD_TEXTS))
        outcome = process(replace(source, data=etree.tostring(root)), chosen)
        assert "record-failed" not in codes(outcome), outcome.verdict.findings[-1]
        if outcome.verdict.accepted:
            accepted.append(outcome)
    assert len(accepted) > 40
    assert_strictly_valid(accepted, corpus, tmp_path)
