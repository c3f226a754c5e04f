"""Invented METS, as sloppy as real clients write it, and a caller of the Connector."""

from functools import cache
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from support.edm import CC0
from support.server import eventually
from support.zips import zipped

NS = {
    "m": "http://www.loc.gov/METS/",
    "xlink": "http://www.w3.org/1999/xlink",
    "dc": "http://purl.org/dc/elements/1.1/",
    "s": "http://scape-project.eu/model",
    "srw": "http://www.loc.gov/zing/srw/",
    "diag": "http://www.loc.gov/zing/srw/diagnostic/",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
}
TEXT_MD = '<textMD xmlns="info:lc/xmlns/textmd-v3"><language>en</language></textMD>'
IN_SET = {"set": "art", "data-provider": "Example Museum"}


def dc(title="Blue vase", **more):
    values = {"title": title, "type": "vase", **more}
    inner = "".join(f"<dc:{name}>{escape(text)}</dc:{name}>" for name, text in values.items())
    return f'<dc:dublin-core xmlns:dc="{NS["dc"]}">{inner}</dc:dublin-core>'


def premis_rights(uri=CC0, act=None, terms=""):
    granted = f"<rightsGranted><act>{act}</act>{terms}</rightsGranted>" if act else ""
    licence = f"<licenseInformation><licenseTerms>{uri}</licenseTerms></licenseInformation>"
    statement = f"<rightsStatement>{licence}{granted}</rightsStatement>"
    return f'<rights xmlns="info:lc/xmlns/premis-v2">{statement}</rights>'


def file(href, id="f1", streams="", **attributes):
    attributes = {"MIMETYPE": "image/jpeg"} | attributes
    stated = "".join(f" {name}={quoteattr(str(value))}" for name, value in attributes.items())
    location = f'<FLocat LOCTYPE="URL" xlink:href={quoteattr(href)}/>'
    return id, f'<file ID="{id}"{stated}>{location}{streams}</file>'


def representation(*files, id="r1", title="Master", rights=None):
    return id, title, rights, files


def wrapped(name, id, record):
    return f'<{name} ID="{id}"><mdWrap><xmlData>{record}</xmlData></mdWrap></{name}>'


def mets(id="vase-7", *representations, description=None):
    """Any part can name the technical record `text`."""
    sections, files, divs = wrapped("techMD", "text", TEXT_MD), {}, ""
    for rep_id, title, rights, held in representations:
        sections += wrapped("rightsMD", f"rights-{rep_id}", rights) if rights else ""
        files |= dict(held)
        admid = f"text rights-{rep_id}" if rights else "text"
        divs += f'<div TYPE="Representation" ID="{rep_id}" ADMID="{admid}" xlink:label="{title}">'
        divs += "".join(f'<fptr FILEID="{file_id}"/>' for file_id, _ in held) + "</div>"
    return f"""<mets xmlns="{NS["m"]}" xmlns:xlink="{NS["xlink"]}" OBJID={quoteattr(id or "")}>
<metsHdr RECORDSTATUS="NEW"><altRecordID TYPE="inventory">K 7</altRecordID></metsHdr>
<dmdSec><mdWrap><xmlData>{description or dc()}</xmlData></mdWrap></dmdSec>
<amdSec>{sections}</amdSec><fileSec><fileGrp>{"".join(files.values())}</fileGrp></fileSec>
<structMap><div TYPE="Intellectual entity">{divs}</div></structMap></mets>""".encode()


def package(manifest, files):
    return zipped({"mets.xml": manifest, **files})


def find(document, path):
    return document.xpath(path, namespaces=NS)


@cache
def official_schema(corpus):
    """METS and SRU together, so that the METS inside a search result is checked too."""
    folder = corpus / "data" / "schemas"
    files = {"xlink": "mets/xlink.xsd", "m": "mets/mets.xsd"}
    files |= {"diag": "sru/diagnostics.xsd", "srw": "sru/srw-types.xsd"}
    imports = "".join(
        f'<import namespace="{NS[prefix]}" schemaLocation="{folder / name}"/>'
        for prefix, name in files.items()
    )
    text = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    return etree.XMLSchema(etree.fromstring(text, etree.XMLParser(no_network=True)))


class Connector:
    def __init__(self, server, provider, key="unchecked"):
        self.server, self.provider, self.auth = server, provider, (provider, key)

    def call(self, method, path, body=None, headers=None, **params):
        arguments = {"data": body, "headers": headers, "params": params, "auth": self.auth}
        return self.server.request(method, "/connector" + path, allow_redirects=False, **arguments)

    def get(self, path, headers=None, **params):
        return self.call("GET", path, None, headers, **params)

    def xml(self, path, **params):
        response = self.get(path, **params)
        assert response.status_code == 200, response.text
        assert response.headers["Content-Type"].startswith("text/xml")
        return etree.fromstring(response.content)

    def ingest(self, body, **params):
        response = self.call("POST", "/entity", body, **params)
        assert response.status_code == 201, response.text
        return response.text

    def put(self, path, body, **params):
        response = self.call("PUT", path, body, **params)
        assert response.status_code == 200, response.text

    def state(self, entity_id):
        answer = self.xml(f"/lifecycle/{entity_id}")
        return answer.get("lifecyclestate"), answer.text

    def settled(self, entity_id, seconds=90):
        eventually(lambda: self.state(entity_id)[0].startswith(("INGESTED", "INGEST_")), seconds)
        return self.state(entity_id)
