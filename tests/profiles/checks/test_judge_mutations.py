"""Damaged records get the same verdict from ECK as from the official schemas and rules.

ECK_MUTATIONS sets how many records each test damages, and ECK_MUTATION_SEED how.
"""

import os
from collections import Counter

import pytest
from lxml import etree

from eck_profiles.formats.lido.schema import check, xsd
from eck_profiles.formats.lido.schema.table import NAMESPACE, VERSIONS
from eck_profiles.model.source import SourceRecord
from eck_shared.xml import safexml
from support import edm, lido
from support.mutations import Mutator, declared, full_edm, full_lido

COUNT = int(os.environ.get("ECK_MUTATIONS", "300"))
SEED = int(os.environ.get("ECK_MUTATION_SEED", "1"))


def lido_faults(data):
    return check.check(safexml.parse(data), SourceRecord("lido", data, "record.xml"))


def invented_lido(version):
    return [full_lido(version), declared(safexml.parse(lido.record().encode()), version)]


def invented_edm():
    return [full_edm(), safexml.parse(edm.record().encode())]


def compare_lido(validator, seeds, invented):
    verdicts = Counter()
    # Elements of the other version are among the names to draw from.
    mutator = Mutator([*seeds, *map(full_lido, VERSIONS)], SEED)
    for number in range(COUNT // len(VERSIONS)):
        data = mutator.mutant(seeds if number % 2 else invented)
        is_valid = validator.validate(safexml.parse(data))
        faults = lido_faults(data)
        assert is_valid == (not faults), (faults, validator.error_log)
        verdicts[is_valid] += 1
    assert min(verdicts[True], verdicts[False]) > COUNT // 20


@pytest.mark.parametrize("version", VERSIONS)
def test_lido_that_libxml2_refuses_always_gets_an_explanation(version):
    seeds = invented_lido(version)
    compare_lido(xsd.compiled(version), seeds, seeds)


@pytest.mark.parametrize("version", VERSIONS)
def test_lido_verdicts_are_those_of_the_official_schema(corpus, version):
    official = etree.XMLSchema(file=corpus / f"data/schemas/lido/lido-v{version}.relative.xsd")
    files = [sorted(folder.rglob("*.xml"))[-1] for folder in sorted(corpus.glob("data/lido/*/"))]
    found = [etree.parse(file).find(f".//{{{NAMESPACE}}}lido") for file in files]
    records = [safexml.parse(etree.tostring(root)) for root in found if root is not None]
    real = [declared(root, version) for root in records if official.validate(root)]
    assert len(real) >= 3
    assert all(map(official.validate, invented_lido(version)))
    compare_lido(official, real, invented_lido(version))


def test_accepted_edm_is_written_back_unchanged_and_valid():
    mutator, accepted = Mutator(invented_edm(), SEED), 0
    for _ in range(COUNT):
        first = edm.outcome(mutator.mutant())
        assert "record-failed" not in edm.codes(first.verdict)
        if first.verdict.accepted:
            second = edm.outcome(first.render("edm"))
            assert second.verdict.accepted
            assert second.verdict.schema_valid
            assert second.render("edm") == first.render("edm")
            accepted += 1
    assert COUNT // 10 < accepted < COUNT * 9 // 10


def test_edm_verdicts_are_those_of_europeanas_schema_and_rules(corpus):
    reference, verdicts = edm.reference_judge(corpus), Counter()
    files = [file for file in sorted(corpus.glob("data/edm/valid/*")) if file.stat().st_size < 9000]
    real, invented = [safexml.parse(file.read_bytes()) for file in files], invented_edm()
    mutator = Mutator(real + invented, SEED)
    for number in range(COUNT):
        data = mutator.mutant(invented if number % 4 == 0 else real)
        outcome = edm.outcome(data)
        strictly, as_metis = reference.first_fault(data), reference.first_fault(data, sort=True)
        errors = set(edm.codes(outcome.verdict))
        if not as_metis:  # Metis refuses a blank identifier one step after validation
            errors.discard("record-id-missing")
        assert "record-failed" not in errors
        assert bool(errors) == bool(as_metis), (as_metis, outcome.verdict.findings)
        assert outcome.verdict.schema_valid != (strictly or "").startswith("XSD"), strictly
        if not errors:
            written = outcome.render("edm")
            assert reference.first_fault(written) is None
            assert reference.xsd.validate(safexml.parse(written))  # by libxml2's idea of a URI too
        verdicts[bool(errors)] += 1
    assert min(verdicts[True], verdicts[False]) > COUNT // 10
