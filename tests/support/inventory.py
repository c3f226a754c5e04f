"""Reads back all that `stocked.stock` stored, to compare one ECK's answers with another's."""

import re
from urllib.parse import quote

from lxml import etree

from support import oai
from support.stocked import PROVIDER, SETS, call

FORMATS = ("edm", "lido", "oai_dc")
_ALL = "findings,fields,local,source,edm,lido,oai_dc,amendments"
_LISTS = (
    "/api/v1/sets/{}",
    "/api/v1/sets/{}/art/selections",
    "/api/v1/sets/{}/art/records?selection=jugs",
    "/api/v1/sets/{}/art/records?query=tulips",
    "/api/v1/sets/{}/art/records/obj-1/difference?from=1&to=3",
    "/api/v1/sets/{}/sheet/columns",
    "/api/v1/sets/{}/pushed/targets",
    "/api/v1/sets/{}/pushed/targets/portal/records",
    "/api/v1/jobs?provider={}",
    "/api/v1/sources/{}",
    "/api/v1/schedules/{}",
    "/api/v1/alerts/{}",
    "/api/v1/mappings/{}",
    "/api/v1/mappings/{}/objects",
    "/api/v1/mappings/{}/objects?version=1",
    "/api/v1/mappings/{}/objects/versions",
    "/api/v1/curation/sets/{}/hooked",
    "/api/v1/curation/queues/nightly",
    "/api/v1/files/{}/entities",
    "/Validation/{}/profiles/house",
    "/Preview/{}/stylesheets/house",
    "/SetManager/Set/{}/art/list?live=yes",
    "/SetManager/Set/{}/art/record/obj-2",
    "/connector/sru/entities?operation=searchRetrieve&version=1.2&query=loose&provider={}",
    "/connector/entity/loose-1/1?provider={}",
    "/connector/file/vase-7/r1/f1?provider={}",
    "/connector/file/vase-7/r3/f3?provider={}",
)


def inventory(server):
    """Answers by path: JSON, or else bytes."""
    found = {}

    def read(path):
        response = call(server, "GET", path)
        is_json = "json" in response.headers["Content-Type"]
        found[path] = response.json() if is_json else response.content
        return found[path]

    for path in _LISTS:
        read(path)
    jobs = found["/api/v1/jobs?provider={}"]["items"]
    jobs[:] = [job for job in jobs if job["action"] != "Review"]  # which an upgrade starts
    for code in SETS:
        stem = "/api/v1/sets/{}/" + code
        for rest in ("", "/commits", "/changes", f"/records?side=live&include={_ALL}"):
            read(stem + rest)
        for record in read(f"{stem}/records?include={_ALL}")["items"]:
            versions = f"{stem}/records/{quote(record['id'], safe='')}/versions"
            for version in read(versions):
                read(f"{versions}/{version['version']}?include=findings,source,edm,lido,oai_dc")
    for entity in ("vase-7", "jug-8", "closed-9", "loose-1"):
        for kind in ("entity", "entity-version-list", "lifecycle"):
            read(f"/connector/{kind}/{entity}?provider={PROVIDER}")
    for run in read("/api/v1/curation/runs")["items"]:
        read(f"/api/v1/curation/runs/{run['id']}/results")
    deposits = etree.fromstring(call(server, "GET", "/sword2/{}/deposited").content)
    (deposit,) = deposits.xpath("*/*[@rel='edit']/@href")
    read(deposit.removeprefix(server.url) + "/statement.atom")
    return found


def every_record(server, provider, set_code, **asked):
    found, page = [], {"next": 0}
    while "next" in page:
        page = server.client.records(provider, set_code, after=page["next"], limit=500, **asked)
        found += page["items"]
    return found


def feeds(server, *set_codes):
    """The bytes of each OAI-PMH record, header included, by set, format and identifier."""
    found = {}
    for code in set_codes or SETS:
        for prefix in FORMATS:
            asked = {"metadataPrefix": prefix, "set": code}
            while asked:
                page = server.get(f"/oai/{PROVIDER}", params={"verb": "ListRecords"} | asked)
                assert page.status_code == 200, page.text
                for record in re.findall(rb"(?s)<record>.*?</record>", page.content):
                    identifier = re.search(rb"<identifier>(.*?)<", record)[1].decode()
                    found[code, prefix, identifier] = record.decode()
                token = oai.token_of(etree.fromstring(page.content))
                asked = token and {"resumptionToken": token}
    return found


def losses(old, new, path=""):
    """Where `new` lacks or alters something of `old`. JSON objects may gain members."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            if name in new:
                yield from losses(value, new[name], f"{path} {name}")
            else:
                yield f"{path} {name} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{path}[{index}]")
    elif old != new:
        yield f"{path}\n  was {old!r}\n  is  {new!r}"
