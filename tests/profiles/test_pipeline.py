import pytest
from lxml import etree

from eck_profiles.model.amendments import Amendment
from eck_profiles.model.findings import Finding, Level
from eck_profiles.model.source import UNREADABLE, SourceRecord
from eck_profiles.pipeline import TARGETS, process
from eck_shared.errors import NotSupportedError
from support import lido
from support.crosswalk import codes, convert, finding, links, options, prefixed, run, texts

SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
STORE = prefixed(
    '<repositorySet type="Annexe"><repositoryLocation><namePlaceSet><appellationValue>Vault 9'
    "</appellationValue></namePlaceSet></repositoryLocation></repositorySet>"
)


def line_of(text, xml):
    return xml[: xml.index(text)].count("\n") + 1


def without_namespace(xml):
    return xml.replace(f' xmlns:lido="{lido.NAMESPACE}"', "").replace("lido:", "")


def test_the_verdict_describes_the_record():
    verdict = run(lido.record(), line=40).verdict
    assert (verdict.id, verdict.file, verdict.line) == ("obj-1", "export.xml", 40)
    assert (verdict.accepted, verdict.schema_valid, verdict.tiers_estimated) == (True, True, True)
    assert (verdict.about, verdict.titles) == ("urn:eck:record:obj-1", ("Blue jug",))
    assert verdict.media == ("https://museum.example/images/obj-1.jpg",)
    assert verdict.identifiers["workID"] == ["INV obj-1"]
    assert verdict.metadata_tier == "A"


def test_the_objects_uri_is_the_base_and_the_escaped_key_whatever_the_museum_is_called():
    base = "base-uri=https://id.example/o/"
    outcomes = [convert(base, id="A 1/ä#", institution=name) for name in ("Old", "New")]
    assert {o.verdict.about for o in outcomes} == {"https://id.example/o/A%201%2F%C3%A4%23"}


@pytest.mark.parametrize("field", ["recordID", "recordid", "lido:recordID"])
def test_id_from_picks_the_key(field):
    assert convert(f"id-from={field}", record_id="77").verdict.id == "77"


@pytest.mark.parametrize(
    ("typed", "id", "code", "word"),
    [
        ("", " ", "record-id-missing", "lidoRecID"),
        ("objectPublishedID", "a", "record-id-missing", "objectPublishedID"),
        ("", "a" * 256, "record-id-too-long", "255"),
        ("Number", "a", "option-id-from-unknown", "'Number'"),
    ],
)
def test_a_record_without_a_usable_id_is_refused(typed, id, code, word):
    outcome = convert(f"id-from={typed}", id=id)
    assert (outcome.verdict.id, codes(outcome, "error")) == (None, [code])
    assert word in finding(outcome, code).message


@pytest.mark.parametrize(
    ("text", "code"), [("Salt & pepper", "record-not-well-formed"), ("A&nbsp;B", "record-entity")]
)
def test_broken_xml_is_reported_with_the_line_in_the_file(text, code):
    xml = lido.record().replace("Blue jug", text)
    outcome = run(xml, line=100)
    assert finding(outcome, code).line == 99 + line_of(text, xml)
    assert outcome.edm is None
    with pytest.raises(NotSupportedError):
        outcome.render("edm")


def test_an_entity_of_a_doctype_is_not_expanded():
    doctype = '<!DOCTYPE lido [<!ENTITY name "Blue jug">]>\n'
    assert codes(run(doctype + lido.record().replace("Blue jug", "&name;"))) == ["record-entity"]


def test_a_fault_in_the_edm_points_at_the_lido_field():
    xml = lido.record(rights=None)
    fault = finding(run(xml, line=11), "edm-rights-missing")
    assert fault.path.endswith("resourceSet/rightsResource/rightsType")
    assert fault.line == 10 + line_of("<lido:resourceSet>", xml)


def test_lenient_turns_schema_faults_into_warnings():
    xml = lido.record().replace("<lido:eventWrap>", "<lido:eventWrap><lido:colour/>")
    strict, lenient = run(xml).verdict, run(xml, "lenient=yes").verdict
    assert (strict.accepted, lenient.accepted, lenient.schema_valid) == (False, True, False)


@pytest.mark.parametrize(
    "change",
    [without_namespace, lambda xml: xml.replace(lido.NAMESPACE, lido.NAMESPACE + "/")],
)
def test_a_record_outside_the_namespace_is_read_alike_and_published_in_it(change):
    outcome = run(change(lido.record()), "lenient=yes")
    assert outcome.render("edm") == convert().render("edm")
    assert outcome.render("lido") == outcome.render("lido")
    assert run(outcome.render("lido").decode()).verdict.schema_valid


def test_lido_is_published_byte_for_byte():
    located = 'xmlns:s="http://www.w3.org/2001/XMLSchema-instance"  s:schemaLocation="a b"'
    xml = lido.record().replace("<lido:lido ", f"<lido:lido {located} ")
    xml = xml.replace("Blue jug", "<!-- checked -->Blue&#32;jug")
    assert run(xml).render("lido") == xml.encode()


@pytest.mark.parametrize("target", TARGETS)
def test_each_output_can_be_pasted_into_a_page_with_a_default_namespace(target):
    xml = lido.record(title="Krüg <&>").replace("<lido:eventWrap>", "<lido:eventWrap><note/>")
    data = run(xml, "lenient=yes").render(target)
    (pasted,) = etree.fromstring(b'<page xmlns="urn:page">' + data + b"</page>")
    assert not list(pasted.iter("{urn:page}*"))
    assert etree.QName(pasted).namespace in pasted.get(SCHEMA_LOCATION).split()
    assert "Krüg <&>" in pasted.itertext()


@pytest.mark.parametrize(
    "path",
    [
        *("repositoryLocation", "LIDO:RepositoryLocation", "repositorySet/appellationValue"),
        '/descriptiveMetadata/objectIdentificationWrap/repositoryWrap/repositorySet@lido:type="annexe"',
        "//lido:repositorySet[@lido:type='Annexe']/lido:repositoryLocation",
    ],
)
def test_a_hidden_field_is_gone_from_every_output(path):
    xml = lido.record(repositories=STORE)
    assert all(b"Vault 9" in run(xml).render(target) for target in ("edm", "lido"))
    outcome = run(xml, f"hide={path}")
    assert outcome.verdict.accepted
    for target in TARGETS:
        assert b"Vault 9" not in outcome.render(target)
        assert b"INV obj-1" in outcome.render(target)


def test_the_schema_is_checked_before_hiding():
    assert convert("hide=recordType").verdict.schema_valid


def test_a_slip_in_hide_does_not_pass_unnoticed():
    assert "option-hide-unknown" in codes(convert("hide=repositoryLocaton"), "warning")
    assert "option-hide-unknown" in codes(convert("hide=repositorySet[2]"), "error")
    assert "option-hide-unknown" not in codes(convert("hide=repositoryLocation"))


def test_options_fill_gaps_and_override_nothing():
    typed = "data-provider=Town Museum", "shown-at=https://town.example/o?id={id}"
    lacking = convert(*typed, id="A&1", institution=None, shown_at=None)
    assert texts(lacking, "edm:dataProvider") == texts(lacking, "edm:provider") == ["Town Museum"]
    assert links(lacking, "edm:isShownAt") == ["https://town.example/o?id=A%261"]
    assert convert(*typed).render("edm") == convert().render("edm")


def test_other_peoples_edm_keeps_its_uri_and_is_not_repaired():
    edm = convert("base-uri=https://id.example/").render("edm")
    source = SourceRecord("edm", edm.replace(b"http://creativec", b"https://creativec"), "a.xml")
    outcome = process(source, options("base-uri=urn:other:"))
    assert outcome.verdict.about == "https://id.example/obj-1"
    assert codes(outcome, "error") == ["edm-rights-not-accepted"]
    assert b">https://id.example/obj-1</lido:lidoRecID>" in outcome.render("lido")
    assert process(source, options(f"rights-map={lido.CC0}={lido.CC0}")).verdict.accepted


def test_an_amendment_is_judged_and_its_failure_is_a_finding():
    source = SourceRecord("lido", lido.record().encode(), "a.xml")
    emptied = process(source, amend=lambda edm, key: edm.cho.properties.pop("edm:type"))
    assert codes(emptied, "error") == ["edm-type-missing"]
    failed = process(source, amend=lambda edm, key: 1 / 0)
    assert (failed.verdict.id, codes(failed, "error")) == ("obj-1", ["record-failed"])


@pytest.mark.parametrize(
    ("change", "keeps_source"),
    [
        (Amendment("add", "dc.subject", "tulips"), True),
        (Amendment("replace", "dc.subject", "tulips"), True),  # it had none
        (Amendment("replace", "edm.object", "https://museum.example/images/obj-1.jpg"), True),
        (Amendment("replace", "edm.object", "https://elsewhere.example/3.jpg"), False),
        (Amendment("replace", "dc.title", "Red jug"), False),
        (Amendment("add", "edm.type", "3D"), False),  # it can have only one
        (Amendment("hide", "dc.title"), False),
        (Amendment("hide", "dcterms.provenance"), True),  # it has none
    ],
    ids=str,
)
def test_the_source_s_lido_is_unchanged_until_an_amendment_takes_something_back(
    change, keeps_source
):
    files = "".join(
        f'<resourceRepresentation type="{use}"><linkResource>https://museum.example/'
        f"{name}.jpg</linkResource></resourceRepresentation>"
        for name, use in (("small", "image_thumb"), ("images/obj-1", "image_master"))
    )
    files = f"<resourceSet>{files}</resourceSet>"
    xml = lido.record(image=None, rights=None, resources=prefixed(files))
    source = SourceRecord("lido", xml.encode(), "a.xml")

    plain, amended = process(source), process(source, options(), amendments=[change])

    assert links(plain, "edm:object") == ["https://museum.example/small.jpg"]
    assert (amended.render("lido") == plain.render("lido")) == keeps_source


def test_unreadable_input_carries_its_findings_and_an_unknown_format_gets_one():
    broken = Finding("zip-broken", Level.ERROR, "Broken.", "Zip it again.", None, None)
    assert codes(process(SourceRecord(UNREADABLE, b"", "a.zip", findings=(broken,)))) == [
        broken.code
    ]
    assert codes(process(SourceRecord("mets", b"<mets/>", "a.xml"))) == ["record-format-unknown"]


def test_dublin_core_gives_labels_in_place_of_the_records_own_uris():
    made = """<eventSet><event><eventType><term>production</term></eventType><eventDate>
      <displayDate>about 1700</displayDate>
      <date><earliestDate>1695</earliestDate><latestDate>1705</latestDate></date>
    </eventDate></event></eventSet>"""
    dc = etree.fromstring(convert(events=made).render("oai_dc"))
    assert [date.text for date in dc.iter("{*}date")] == ["1695/1705", "about 1700"]
    assert dc.findtext("{*}rights") == lido.CC0
