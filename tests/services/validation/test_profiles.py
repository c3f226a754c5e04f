import asyncio
from dataclasses import replace

import pytest

from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_shared.errors import UnprocessableError
from eck_shared.net.outbound import OutboundPolicy
from eck_validation.profiles import check_profile, read_profile
from eck_validation.verdicts import verdicts
from support import lido
from support.media_host import MediaHost, image
from support.zips import zipped

MONGUZ = """
<?xml version="1.0"?>
<beans xmlns="http://www.springframework.org/schema/beans">
  <bean id="profile"><property name="plugins"><list>{refs}</list></property></bean>
  <xsd-validator:define name="schemaPlugin" xsdPath="{xsd}"/>
  <link-validator:define name="ourLinks"/>
</beans>"""


def monguz(*plugins, xsd="lido.xsd"):
    return MONGUZ.format(refs="".join(f'<ref bean="{name}"/>' for name in plugins), xsd=xsd)


def semantika(*plugins):
    strings = "".join(f"<string>{name}</string>" for name in plugins)
    return f"<Profile>\n<Plugins>{strings}</Plugins></Profile>"


def xsd(line_2="", after=""):
    """Wants ids that start with `obj-`."""
    return f"""<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:l="{lido.NAMESPACE}" \
targetNamespace="{lido.NAMESPACE}" elementFormDefault="qualified">
    {line_2}
    <xs:simpleType name="id"><xs:restriction base="xs:string"><xs:pattern value="obj-\\d+"/>
    </xs:restriction></xs:simpleType>
    <xs:element name="lido"><xs:complexType><xs:sequence>
      <xs:element name="lidoRecID"><xs:complexType><xs:simpleContent><xs:extension base="l:id">
        <xs:anyAttribute processContents="skip"/>
      </xs:extension></xs:simpleContent></xs:complexType></xs:element>
      <xs:any processContents="skip" maxOccurs="unbounded"/>
    </xs:sequence>{after}</xs:complexType></xs:element></xs:schema>"""


def schematron(line_2):
    return f"""<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">\
<ns prefix="l" uri="{lido.NAMESPACE}"/><pattern><rule context="l:lidoRecID">
    {line_2}</rule></pattern></schema>"""


ASSERTION = "<xs:assert test=\"not(ends-with(l:lidoRecID, '13'))\"/>"
RULE = '<assert test="starts-with(., \'obj-\')">Not ours: <value-of select="."/></assert>'


def judged(content, *records, seconds=10):
    profile = replace(read_profile("own", content.encode()), seconds=seconds)
    sources = [SourceRecord("lido", record.encode(), "a.xml", 100) for record in records]
    return list(verdicts(sources, profile, RecordOptions(), OutboundPolicy((), True)))


def added(verdict):
    return [finding for finding in verdict.findings if finding.code.startswith("profile-")]


@pytest.mark.parametrize(
    ("content", "strict_schema", "links"),
    [
        (monguz("schemaPlugin", "uriPlugin"), True, False),
        (monguz("linkPlugin"), False, True),
        (monguz("schemaPlugin", "ourLinks"), True, True),
        (semantika("LidoSchemaValidationPlugin", "UrlValidationPlugin"), True, True),
        (semantika(), False, False),
    ],
)
def test_both_old_dialects_are_read(content, strict_schema, links):
    profile = read_profile("old", content.encode())

    assert (profile.strict_schema, profile.links) == (strict_schema, links)


def test_without_plugins_the_schema_only_warns_but_europeana_still_decides():
    invalid, no_rights = lido.record(events="<lido:colour/>"), lido.record(rights=None)

    assert [each.accepted for each in judged(semantika(), invalid, no_rights)] == [True, False]
    assert not judged(semantika("schemaPlugin"), invalid)[0].accepted


@pytest.mark.parametrize(
    ("content", "code"),
    [(xsd(), "schema"), (xsd(after=ASSERTION), "schema"), (schematron(RULE), "rule")],
    ids=["1.0", "1.1", "schematron"],
)
def test_an_own_schema_adds_findings_with_the_files_line(content, code):
    records = lido.record("obj-1"), lido.record("jug"), lido.record("obj-2", rights=None), "<a>"

    good, bad, no_rights, unreadable = judged(content, *records)

    [finding] = added(bad)
    assert (finding.code, finding.path, finding.line) == (f"profile-{code}", "lidoRecID", 101)
    assert [each.accepted for each in (good, bad, no_rights)] == [True, False, False]
    assert added(no_rights) == added(unreadable) == []


def test_assertions_of_xsd_1_1_are_run():
    [finding] = added(judged(xsd(after=ASSERTION), lido.record("obj-13"))[0])

    assert "ends-with" in finding.message


def test_a_rules_role_sets_the_level():
    rule = '<report test="true()" role="warning">Is <value-of select="."/> right?</report>'

    [verdict] = judged(schematron(rule), lido.record())

    assert [(each.level, each.message) for each in added(verdict)] == [
        ("warning", "Is obj-1 right?")
    ]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("<Profile>\n<Plugins></Profile>", "not well-formed"),
        ("\n<settings/>", "the root must be"),
        (semantika("SpellingPlugin"), "no plugin 'SpellingPlugin'"),
        (xsd('<xs:element name="a" type="xs:colour"/>'), "colour"),
        (xsd('<xs:element name="a" type="xs:colour"/>', ASSERTION), "colour"),
        (xsd('<xs:include schemaLocation="other.xsd"/>'), "never read"),
        (schematron('<assert test="count(">No.</assert>'), "not XPath 1.0"),
        (schematron("<assert test=\"matches(., 'a')\">No.</assert>"), "matches()"),
        (schematron("<assert test=\"document('other.xml')\">No.</assert>"), "document()"),
        (schematron('<assert test="lido:term">No.</assert>'), "prefix lido"),
        (schematron('<asert test="1">No.</asert>'), "not ISO Schematron"),
        (schematron('<include href="other.sch"/>'), "never read"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_broken_profile_is_refused_with_its_line(content, reason):
    with pytest.raises(UnprocessableError) as refusal:
        check_profile("own", content.encode())

    assert "line 2:" in refusal.value.message
    assert reason in refusal.value.message


@pytest.mark.parametrize("assertion", ["", ASSERTION], ids=["1.0", "1.1"])
def test_an_import_is_never_read(tmp_path, assertion):
    other = tmp_path / "other.xsd"
    other.write_text("not even XML")
    imports = f"""<xs:import namespace="urn:other" schemaLocation="{other.as_uri()}"/>
        <xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="xml.xsd"/>"""
    uses = '<xs:attribute xmlns:o="urn:other" ref="o:shelf"/><xs:attribute ref="xml:lang"/>'

    assert judged(xsd(imports, uses + assertion), lido.record())[0].accepted


def test_a_rule_without_end_is_stopped_and_the_next_record_is_checked():
    endless = "count(//*[count(//*[count(//*[count(//*[count(//*[count(//*)])])])])])"
    rule = f"<assert test=\". != 'slow' or {endless}\">No.</assert>"

    slow, other = judged(schematron(rule), lido.record("slow"), lido.record(), seconds=1)

    assert "stopped after 1 s" in added(slow)[0].message
    assert other.accepted


def test_the_official_lido_schema_works_as_a_profile(corpus):
    official = next((corpus / "data/schemas").rglob("lido-v1.0.xsd")).read_text()

    good, bad = judged(official, lido.record(), lido.record(events="<lido:colour/>"))

    assert (added(good), added(bad)[0].path) == ([], "descriptiveMetadata/eventWrap/colour")


def test_profiles_are_saved_used_and_deleted_for_one_provider(server, provider):
    profiles, records = f"/Validation/{provider}/profiles", lido.wrap(lido.record("jug"))

    assert server.request("PUT", f"{profiles}/own", data=schematron(RULE)).status_code == 200
    assert server.post(f"{profiles}/own", data="<settings/>").status_code == 422

    assert server.get(f"/Validation2/{provider}/profiles").json() == ["edm", "lido", "own"]
    assert server.get(f"/Validation/x{provider}/profiles").json() == ["edm", "lido"]
    assert server.get(f"{profiles}/own").text == schematron(RULE)
    for upload in (records, zipped({"a.xml": records})):
        [error] = server.client.validate(provider, upload, profile="own")[0]["Error"]
        assert (error["Value"], error["Line"]) == ("Not ours: jug", 4)
    assert server.request("DELETE", f"{profiles}/own").status_code == 200
    assert server.get(f"{profiles}/own").status_code == 404


@pytest.mark.parametrize("as_batch", [False, True])
async def test_a_link_check_fetches_media_but_never_the_xsd_path(
    server, provider, aiohttp_server, as_batch
):
    host = await MediaHost({"jug.jpg": image("JPEG", (1200, 1000))}).start(aiohttp_server)
    profile = monguz("schemaPlugin", "linkPlugin", xsd=host.url("lido.xsd"))
    urls = host.url("jug.jpg", "moved"), host.url("gone.jpg"), "https://museum.example/a.jpg"
    records = lido.wrap(
        *(lido.record(str(n), image=url, shown_at=None) for n, url in enumerate(urls))
    )

    def validate():
        server.post(f"/Validation/{provider}/profiles/lido", files={"record": profile})
        return server.client.validate(provider, zipped({"a.xml": records}) if as_batch else records)

    found = await asyncio.to_thread(validate)

    codes = [
        [f["Code"] for f in r["Warning"] + r["Note"] if f["Plugin"] == "linkPlugin"] for r in found
    ]
    assert codes == [[], ["media-unreachable"], ["media-not-checked"]]
    assert [record["ContentTier"] for record in found[:2]] == [4, 0]
    assert sorted(host.requests) == ["/moved/jug.jpg", "/plain/gone.jpg", "/plain/jug.jpg"]
