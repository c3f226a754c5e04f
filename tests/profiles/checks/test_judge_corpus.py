"""Verdicts on real records are those that the official schemas and rules gave."""

import csv
from collections import Counter

from lxml import etree

from eck_profiles.formats.lido.schema import check
from eck_profiles.formats.lido.schema.table import VERSIONS, elements
from eck_profiles.intake import split_paths
from eck_profiles.model.edm_table import CLASSES, NAMESPACES
from eck_profiles.model.findings import Level
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process
from eck_shared.xml import safexml
from support import edm


def rows(folder):
    with (folder / "verdicts.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def sources(path):
    return list(split_paths([path], RecordOptions()))


def schema_faults(source):
    return check.check(safexml.parse(source.data), source)


def test_real_edm_is_accepted_exactly_when_metis_accepts_it(corpus):
    folder = corpus / "data/edm"
    assert len(rows(folder)) == 83
    for row in rows(folder):
        verdicts = [process(source).verdict for source in sources(folder / row["file"])]
        assert all("record-failed" not in edm.codes(verdict) for verdict in verdicts), row
        accepted = all(verdict.accepted for verdict in verdicts)
        assert accepted == (row["metis_verdict"] == "valid"), (row, verdicts)
        schema_valid = all(verdict.schema_valid for verdict in verdicts)
        assert schema_valid == (row["first_rule"] not in ("XML", "XSD")), row


def statements(root):
    """What a record says in the classes and properties that Europeana keeps."""
    prefixes = {uri: prefix for prefix, uri in NAMESPACES.items()}

    def name(node):
        return f"{prefixes.get(etree.QName(node).namespace)}:{etree.QName(node).localname}"

    return Counter(
        (name(owner), *owner.values(), name(node), node.text or "", *sorted(node.items()))
        for owner in root
        for node in owner
        if name(owner) in CLASSES and name(node) in CLASSES[name(owner)].properties
    )


def test_accepted_edm_is_written_strictly_valid_and_without_loss(corpus):
    folder = corpus / "data/edm"
    for row in rows(folder):
        if row["metis_verdict"] == "valid":
            [source] = sources(folder / row["file"])
            written = process(source).render("edm")
            assert edm.reference_judge(corpus).first_fault(written) is None, row
            original = source.data
            if b"[" in original:
                written, original = (unescaped(data) for data in (written, original))
            assert statements(safexml.parse(written)) == statements(safexml.parse(original)), row


def unescaped(data):
    return data.replace(b"%5B", b"[").replace(b"%5D", b"]")


def test_as_many_real_lido_records_are_valid_as_under_the_official_schemas(corpus):
    folder = corpus / "data/lido"
    assert len(rows(folder)) == 570
    for row in rows(folder):
        verdicts = [process(source).verdict for source in sources(folder / row["file"])]
        valid = sum(verdict.format == "lido" and verdict.schema_valid for verdict in verdicts)
        assert valid == int(row["xsd_valid_records"]), row


def test_the_lido_table_has_the_elements_of_the_official_schemas(corpus):
    for version in VERSIONS:
        official = etree.parse(corpus / f"data/schemas/lido/lido-v{version}.xsd")
        names = {node.get("name") for node in official.iter("{*}element")}
        assert set(elements(version)) == names - {None, "lidoWrap"}


def test_a_broken_mapping_comes_down_to_a_few_causes(corpus):
    records = sources(corpus / "data/lido/be-design-museum-gent")
    faults = [schema_faults(source) for source in records]
    groups = Counter(message for found in faults for message in {fault.message for fault in found})

    assert len(groups) <= 20
    assert groups["ObjectIdentificationWrap should be spelt objectIdentificationWrap."] == 271
    assert groups["appelationValue should be spelt appellationValue."] == 271
    assert groups["administrativeMetadata is missing from lido."] == 271
    assert {fault.level for found in faults for fault in found} == {Level.ERROR}
