import io
import json
import os
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import lxml.html
import pytest
import requests
from lxml import etree

from eck_profiles.batch.spool import pack_source
from eck_profiles.model.source import SourceRecord
from support.lido import record, wrap
from support.server import eventually
from support.zips import zipped

HTML = "text/html"


def preview(server, provider, xml, accept=HTML, template="default", **fields):
    path = f"/Preview/{provider}/single/preview/{template}"
    return server.post(path, files={"record": xml}, data=fields, headers={"Accept": accept})


def text_of(page):
    return " ".join(" ".join(lxml.html.fromstring(page).body.itertext()).split())


def xsl(body):
    return f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
      xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns="http://www.w3.org/1999/xhtml">
      <xsl:template match="/"><html><body>{body}</body></html></xsl:template></xsl:stylesheet>"""


def test_the_page_shows_image_rights_and_tiers(server, provider):
    answer = preview(server, provider, record(title="Blå kande"))
    page = lxml.html.fromstring(answer.content)
    assert page.findtext(".//h1") == "Blå kande"
    assert page.xpath("//a[@class='card']//img/@src") == ["https://museum.example/images/obj-1.jpg"]
    for words in ("CC0", "Free to reuse", "would accept", "Content tier", "Example Museum"):
        assert words in text_of(answer.content)
    assert answer.headers["Content-Security-Policy"].startswith("sandbox; default-src 'none'")


def test_a_rejected_record_is_shown_with_its_remedy_and_options_mend_it(server, provider):
    xml, licence = record(rights=None), "http://creativecommons.org/licenses/by-sa/3.0/nl/"
    assert "would reject" in text_of(preview(server, provider, xml).content)
    mended = text_of(preview(server, provider, xml, rights=licence).content)
    assert "would accept" in mended
    assert "CC BY-SA 3.0 NL" in mended


def test_what_is_no_record_gets_a_page_that_says_so(server, provider):
    assert "holds no known record" in text_of(preview(server, provider, "<note/>").content)


def test_text_stays_text_and_only_web_links_are_links(server, provider):
    title = '<script>alert(1)</script> & "x"'
    change = [{"action": "add", "field": "edm.hasMet", "value": "javascript:alert(1)"}]
    xml = record(title=title)
    answer = preview(server, provider, xml, "application/xhtml+xml", amendments=json.dumps(change))
    page = etree.fromstring(answer.content)
    assert page.findtext(".//{http://www.w3.org/1999/xhtml}h1") == title
    assert b"javascript:alert(1)</span>" in answer.content
    assert all(link.startswith(("http", "#")) for link in page.xpath("//@href | //@src"))


def test_a_stored_record_is_shown_with_its_amendments(server, provider):
    packed = pack_source(SourceRecord("lido", record().encode(), "export.xml"))
    change = [{"action": "replace", "field": "dc.title", "value": "Green jug"}]
    path, accept = f"/Preview/{provider}/single/preview/default", {"Accept": HTML}

    def post(source, amendments):
        fields = {"amendments": amendments}
        return server.post(path, files={"source": source}, data=fields, headers=accept)

    assert '<h1 dir="auto">Green jug' in post(packed, json.dumps(change)).text
    assert post(packed, '[{"act": 1}]').json()["code"] == "bad-amendment"
    assert post(b"[1]", "[]").json()["code"] == "bad-source"


@pytest.mark.parametrize("accept", ["application/zip", "application/octet-stream"])
def test_a_bundle_starts_with_a_page_that_stands_alone(server, provider, accept):
    path = f"/ECKCore2/Preview/{provider}/default/preview/lido"
    answer = server.post(path, files={"record": record()}, headers={"Accept": accept})
    archive = zipfile.ZipFile(io.BytesIO(answer.content))
    page = lxml.html.fromstring(archive.read(archive.namelist()[0]))
    assert page.findtext(".//h1") == "Blue jug"
    assert ".card" in page.findtext(".//style")
    assert page.xpath("//meta[@http-equiv='Content-Security-Policy']")


def test_by_default_the_pages_are_hosted_until_they_expire(server, provider):
    xml = wrap(record("a"), record("b", "Red jug"), record("a", "Other jug"))
    answer = preview(server, provider, xml, "*/*").json()
    assert (answer["accepted"], answer["rejected"]) == (2, 1)
    hits = lxml.html.fromstring(requests.get(answer["link"]).content, base_url=answer["link"])
    hits.make_links_absolute()
    details = [text_of(requests.get(url).content) for url in hits.xpath("//a[@class='card']/@href")]
    assert "Red jug" in details[1]
    assert "would reject" in details[2]
    assert server.get(f"/previews/{'0' * 32}/index.html").status_code == 404
    os.utime(server.folder / "data/previews" / f"{answer['link'].split('/')[-2]}.zip", (0, 0))
    assert requests.get(answer["link"]).status_code == 404


def test_a_zip_is_a_batch_whose_link_ends_with_it(server, provider):
    body = zipped({"all.xml": wrap(*(record(f"o{n}") for n in range(50)))})
    batch = f"/Preview/{provider}/jugs"
    started = server.post(f"{batch}/preview/lido", data=body)
    assert started.status_code == 202
    assert server.post(f"{batch}/preview/lido", data=body).status_code == 409
    eventually(lambda: server.get(f"{batch}/status").json()["status_code"] != "1")
    archive = zipfile.ZipFile(io.BytesIO(server.get(f"{batch}/result").content))
    assert archive.namelist()[0] == "index.html"
    assert b'href="hits-2.html"' in archive.read("index.html")
    assert b'href="record-50.html"' in archive.read("hits-2.html")
    link = server.get(f"{batch}/status").json()["link"]
    assert requests.get(link).content == archive.read("index.html")
    server.request("DELETE", batch)
    assert requests.get(link).status_code == 404


def test_own_templates_and_stylesheets_are_used_but_run_nothing(server, provider):
    root = f"/Preview/{provider}"
    body = """<h1 onclick="x()"><xsl:value-of select="//dc:title"/></h1><script>x()</script>
      <a href="javascript:x()"><xsl:value-of select="//preview/rights/@label"/></a>"""
    assert server.post(f"{root}/templates/plain", data=xsl(body)).status_code == 200
    server.post(f"{root}/stylesheets/plain", data="h1 > b {color: teal} </style><script>")
    assert server.get(f"{root}/templates").json() == ["default", "edm", "lido", "plain"]
    answer = preview(server, provider, record(), template="plain")
    assert text_of(answer.content) == "Blue jug CC0"
    assert "h1 > b {color: teal}" in answer.text
    assert not lxml.html.fromstring(answer.content).xpath("//script | //@onclick | //@href")
    assert preview(server, f"{provider}x", record(), template="plain").status_code == 404


def test_a_changed_copy_of_the_built_in_template_works(server, provider):
    path = f"/Preview/{provider}/templates/lido"
    server.request("PUT", path, data=server.get(path).content.replace(b">Preview<", b">Proof<"))
    page = preview(server, provider, record(), template="lido").content
    assert page == preview(server, provider, record()).content.replace(b">Preview<", b">Proof<")


def test_a_template_reads_no_file_and_its_failure_stops_no_other_record(server, provider, tmp_path):
    (tmp_path / "note.xml").write_text("<p>private</p>")
    path = f"/Preview/{provider}/templates/nosy"
    assert server.post(path, data=xsl("<xsl:value-of select='(('/>")).status_code == 422
    server.post(path, data=xsl(f"<xsl:copy-of select=\"document('{tmp_path}/note.xml')\"/>"))
    assert preview(server, provider, record(), template="nosy").status_code == 422
    answer = preview(server, provider, wrap(record("a"), record("b")), "application/zip", "nosy")
    page = zipfile.ZipFile(io.BytesIO(answer.content)).read("record-2.html")
    assert b"preview-template-failed" in page
    assert b"private" not in page


class Portal(BaseHTTPRequestHandler):
    def do_POST(self):
        edm = etree.fromstring(self.rfile.read(int(self.headers["Content-Length"])))
        self.send_response(200 if self.path == "/show" else 500)
        self.end_headers()
        self.wfile.write(f"<p>Portal: {edm.findtext('.//{*}title')}<script>x()</script>".encode())


def test_a_name_can_stand_for_an_outside_service(start_server, provider):
    with HTTPServer(("127.0.0.1", 0), Portal) as portal:
        threading.Thread(target=portal.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{portal.server_port}"
        services = f"portal={url}/show broken={url}/fail"
        server = start_server(preview_services=services, allow_hosts="127.0.0.1")
        assert "portal" in server.get(f"/Preview/{provider}/templates").json()
        answer = preview(server, provider, record(title="Blå kande"), template="portal")
        assert text_of(answer.content) == "Portal: Blå kande"
        assert preview(server, provider, record(), template="broken").status_code == 502
        portal.shutdown()


BAD_ORDER = (
    '<lido:repositorySet lido:sortorder="Zqxword"><lido:workID>1</lido:workID></lido:repositorySet>'
)
VALUED = (
    '<lido:objectDescriptionSet lido:type="insurance value">'
    "<lido:descriptiveNoteValue>Zqxword</lido:descriptiveNoteValue></lido:objectDescriptionSet>"
)
WORDED = "ID,Title,Type,Rights\n1,Jug,IMAGE,Ask Zqxword first\n"


def hiding(field):
    return {"amendments": json.dumps([{"action": "hide", "field": field}])}


@pytest.mark.parametrize("template", ["default", "all"])
@pytest.mark.parametrize(
    ("source", "showing", "concealing"),
    [
        (record(repositories=BAD_ORDER), {}, {"hide": "repositorySet"}),
        (record(descriptions=VALUED), {"publish": "objectDescriptionSet"}, {}),
        (record(description="Zqxword"), {}, hiding("dc.description")),
        (("a.csv", WORDED), {}, hiding("dc.rights")),
    ],
    ids=["schema fault", "withheld", "amended", "wording"],
)
def test_a_hosted_page_has_nothing_that_is_hidden(
    server, provider, template, source, showing, concealing
):
    everything = xsl('<xsl:for-each select="//@*|/*"><xsl:value-of select="."/></xsl:for-each>')
    server.request("PUT", f"/Preview/{provider}/templates/all", data=everything).raise_for_status()

    def hosted(fields):
        link = preview(server, provider, source, "application/json", template, **fields)
        return requests.get(link.json()["link"], timeout=60).text

    assert "Zqxword" in hosted(showing)
    assert "Zqxword" not in hosted(concealing)


def test_an_open_default_is_not_shown_against_the_records_words(server, provider):
    default = "http://creativecommons.org/publicdomain/zero/1.0/"
    shown = text_of(preview(server, provider, ("a.csv", WORDED), rights=default).content)

    assert "would reject" in shown
    assert "Free to reuse" not in shown


def test_a_stored_records_page_follows_its_set(server, provider):
    files = wrap(record(descriptions=VALUED, repositories=BAD_ORDER))

    def stored(**options):
        server.supply(provider, "art", files, options=options)
        return server.get(f"/SetManager/Set/{provider}/art/preview/obj-1").text

    assert "Zqxword" in stored()
    assert "Zqxword" not in (page := stored(hide="repositorySet"))
    assert "Blue jug" in page
