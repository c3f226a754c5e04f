"""Faults against LIDO's schema are all found, and told in a curator's words."""

import pytest

from eck_profiles.formats.lido.schema.check import check
from eck_profiles.model.source import SourceRecord
from eck_shared.xml import safexml
from support.lido import NAMESPACE, record

ONLY_IN_1_1 = record(
    repositories="<lido:repositorySet><lido:displayRepository/></lido:repositorySet>"
)


def faults(xml, line=1, version=None):
    source = SourceRecord("lido", xml.encode(), "export.xml", line, version=version)
    return check(safexml.parse(source.data), source)


def messages(xml, **source):
    return [fault.message for fault in faults(xml, **source)]


def changed(old, new):
    assert old in record()
    return record().replace(old, new)


def event(*names):
    children = "".join(f"<lido:{name}/>" for name in names)
    return record(events=f"<lido:eventSet><lido:event>{children}</lido:event></lido:eventSet>")


@pytest.mark.parametrize("version", ["1.0", "1.1", None])
def test_a_valid_record_has_no_faults(version):
    assert faults(record(), version=version) == []


CASES = {
    "TitleWrap should be spelt titleWrap.": changed("titleWrap", "TitleWrap"),
    "titelSet should be spelt titleSet.": changed("titleSet", "titelSet"),
    "eventType is missing from event.": event("culture"),
    "event may hold only one eventDate.": event("eventType", "eventDate", "eventDate"),
    "eventType must come before culture.": event("culture", "culture", "eventDate", "eventType"),
    "eventMethod must come after eventDate.": event("eventMethod", "eventType", "eventDate"),
    "LIDO has no element price (found in event).": event("eventType", "price"),
    "creditLine does not belong in event.": event("eventType", "creditLine"),
    "subjectSet belongs in subjectWrap, not directly in event.": event("eventType", "subjectSet"),
    "eventSet holds elements that belong one level down, in event.": record(
        events="<lido:eventSet><lido:eventType/></lido:eventSet>"
    ),
    "titleSet holds loose text, where only elements may stand.": record(
        titles="<lido:titleSet>Jug</lido:titleSet>"
    ),
    "term may hold only text, not other elements.": changed(">jug<", "><i>jug</i><"),
    "recordID lacks the attribute lido:type.": changed('recordID lido:type="local"', "recordID"),
    "The attribute type must be written lido:type.": changed("workID lido:type", "workID type"),
    "The attribute sortOrder should be spelt sortorder.": changed(
        "<lido:titleSet", '<lido:titleSet lido:sortOrder="1"'
    ),
    "The attribute sortorder must be a whole number, not “a”.": changed(
        "<lido:titleSet", '<lido:titleSet lido:sortorder="a"'
    ),
    "titleSet cannot have the attribute id.": changed("<lido:titleSet", '<lido:titleSet id="a"'),
    "titleSet is not in the record's namespace.": changed("lido:titleSet", "titleSet"),
}


@pytest.mark.parametrize("message", CASES)
def test_one_slip_gives_one_plain_message(message):
    assert messages(CASES[message]) == [message]


def test_faults_below_a_misspelt_element_are_found_with_their_paths_and_the_files_lines():
    xml = record(title=None).replace("objectIdentificationWrap", "ObjectIdentificationWrap")
    wrap = "descriptiveMetadata/ObjectIdentificationWrap"
    assert [(fault.code, fault.path, fault.line) for fault in faults(xml, line=101)] == [
        ("lido-misspelt", wrap, 110),
        ("lido-element-missing", f"{wrap}/titleWrap/titleSet", 111),
    ]


def test_a_record_in_no_namespace_is_told_so_once_and_judged_on():
    xml = record(title=None).replace(f' xmlns:lido="{NAMESPACE}"', "").replace("lido:", "")
    assert messages(xml) == [
        "The record is in no namespace, not LIDO's.",
        "appellationValue is missing from titleSet.",
    ]


def test_a_record_that_names_no_version_may_use_lido_1_1():
    assert faults(ONLY_IN_1_1) == faults(ONLY_IN_1_1, version="1.1") == []
    assert messages(ONLY_IN_1_1, version="1.0") == [
        "displayRepository in repositorySet needs LIDO 1.1, but the file declares LIDO 1.0."
    ]


def test_the_records_own_version_comes_before_its_envelopes():
    xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    own = f'<lido:lido {xsi} xsi:schemaLocation="{NAMESPACE} lido-v1.1.xsd" '
    assert faults(ONLY_IN_1_1.replace("<lido:lido ", own), version="1.0") == []
