"""Stocks an ECK with some of everything that users store, through its command and its routes."""

import re

from eck_client import File
from support import connector, edm, exports, lido
from support.repository import item

PROVIDER = "museum"
SECRET = exports.SECRET
PASSWORD = "pässword"
DEFAULTS = {
    "rights": lido.CC0,
    "data_provider": "Harbour Museum",
    "shown_at": "https://museum.example/{id}",
}
PICTURE = b"\xff\xd8\xff\xe0 a picture"

_STORED_AT = (
    "<lido:repositorySet><lido:repositoryLocation><lido:namePlaceSet><lido:appellationValue>"
    f"{SECRET}</lido:appellationValue></lido:namePlaceSet></lido:repositoryLocation>"
    "</lido:repositorySet>"
)
_MADE = (
    "<lido:eventSet><lido:event><lido:eventType><lido:term>production</lido:term></lido:eventType>"
    "<lido:eventActor><lido:actorInRole><lido:actor><lido:nameActorSet><lido:appellationValue>"
    "Roe, Ann</lido:appellationValue></lido:nameActorSet><lido:vitalDatesActor>"
    "<lido:earliestDate>1870</lido:earliestDate></lido:vitalDatesActor></lido:actor>"
    "</lido:actorInRole></lido:eventActor></lido:event></lido:eventSet>"
)
_OBJECTS = [
    ["Object ID", "Title", "Object name", "Department", "Description"],
    ["007", "Krug für Öl", "jug", "Ceramics", SECRET],
    ["008", "Café sign", "sign", "Metal", SECRET],
]
_IMAGES = [
    ["Object ID", "Image", "Photographer"],
    ["007", "https://museum.example/7a.jpg", "Roe, Ann"],
    ["007", "https://museum.example/7b.jpg", "Doe, Jo"],
    ["008", "https://museum.example/8.jpg", "Roe, Ann"],
]
_TABLES = {"objects.csv": exports.delimited(_OBJECTS), "images.csv": exports.delimited(_IMAGES)}
_RULES = """ID,Object ID
COPY,Title,dc:title@de
COPY,Object name,dc:type@en
PUT,IMAGE,edm:type
JOIN,photos,images.csv,Object ID
EACH,photos,{
  MEDIA,photos.Image,{
    COPY,photos.Photographer,dc:creator
  }
}
"""
_SCHEMATRON = f"""<schema xmlns="http://purl.oclc.org/dsdl/schematron">
<ns prefix="lido" uri="{lido.NAMESPACE}"/><pattern><rule context="lido:lido">
<assert test=".//lido:event">The house wants an event.</assert></rule></pattern></schema>"""


def _art(title):
    records = [lido.record(f"obj-{n}", repositories=_STORED_AT, events=_MADE) for n in range(2, 9)]
    rejected = [lido.record("no-rights", rights=None), lido.record(None, "Without an id")]
    twins = [lido.record("K 1/ä", "One of two"), lido.record("K 1/ä", "The other", work_id="X")]
    return {"art.xml": lido.wrap(lido.record("obj-1", title), *records, *rejected, *twins)}


_TWO = {"two.xml": lido.wrap(lido.record("one"), lido.record("two"))}

# Each set's last upload, and its options.
UPLOADS = {
    "art": (_art("Third title") | {"broken.zip": b"PK\3\4"}, {"hide": "repositoryLocation"}),
    "edm": ({"jug.xml": edm.record()}, {"hide": "description"}),
    "sheet": (_TABLES, DEFAULTS | {"hide": "Description"}),
    "workbook": ({"all.xlsx": exports.workbook(objects=_OBJECTS, images=_IMAGES)}, DEFAULTS),
    "ruled": (_TABLES, DEFAULTS | {"rules": _RULES}),
    "mapped": (_TABLES, DEFAULTS | {"mapping": "objects"}),
    "marc": ({"book.mrc": exports.marc(*exports.BOOK).as_marc()}, DEFAULTS | {"hide": "marc561"}),
    "marcxml": ({"book.xml": exports.marcxml(*exports.BOOK)}, DEFAULTS | {"hide": "marc100d"}),
    "dc": ({"dc.xml": exports.DC}, DEFAULTS | {"hide": "provenance", "pid": "museum.example"}),
    "ead": ({"ead.xml": exports.EAD}, DEFAULTS | {"hide": "custodhist", "type": "TEXT"}),
    "corrected": (_TWO, {}),
    "undone": (_TWO, {}),
    "restored": (_TWO, {}),
    "pushed": (_TWO, {}),
    "pending": (_TWO, {}),
}
UPLOADS |= {f"{code}-twin": UPLOADS[code] for code in ("art", "sheet", "marc")}
SETS = (*UPLOADS, "entities", "harvested", "deposited", "glass")

_AMENDMENTS = {
    "art": [("obj-2", "add", "dc.subject", {"value": "tulips", "lang": "en"})],
    "sheet": [
        ("007", "replace", "dc.title", {"value": "Ölkrug", "old": "Krug für Öl", "lang": "de"}),
        ("008", "hide", "dc.title", {"old": "Not its title"}),
        ("008", "add", "dc.subject", {"value": "https://terms.example/1", "is_reference": True}),
    ],
    "dc": [("007", "hide", "dc.creator", {"old": "Roe, Ann"})],
    "corrected": [
        ("one", "replace", "dc.title", {"value": "Red jug", "lang": "en"}),
        ("two", "hide", "dc.description", {}),
    ],
    "undone": [("one", "add", "dc.subject", {"value": "tulips"})],
}


def issue_keys(server):
    """Before the server starts. Returns the provider's key and a revoked one."""

    def provider(*arguments):
        done = server.eck("provider", *arguments)
        assert done.returncode == 0, done.stderr
        return re.findall(r"Key for (.*): (\S+)", done.stdout)

    provider("add", PROVIDER, "--name", "Harbour Museum")
    issued = dict(provider("key", PROVIDER))
    own = issued.pop(next(owner for owner in issued if PROVIDER in owner))
    (server.settings["key"],) = issued.values()
    ((_, revoked),) = provider("key", PROVIDER)
    provider("revoke", revoked)
    provider("allow", PROVIDER, "192.0.2.0/24")
    return own, revoked


def call(server, method, path, **arguments):
    """As the operator. `{}` in the path is the provider. Waits for the jobs that it starts."""
    key = {"Authorization": f"Bearer {server.settings['key']}"}
    headers = key | arguments.pop("headers", {})
    response = server.request(method, path.replace("{}", PROVIDER), headers=headers, **arguments)
    assert response.ok, f"{method} {path}: {response.text}"
    if response.status_code == 202:
        server.client.wait(response.json()["jobs"], timeout=180)
    return response


def supply(server, set_code, files=None, **arguments):
    """Returns the jobs without waiting for them."""
    encoded = {k: v.encode() if isinstance(v, str) else v for k, v in (files or {}).items()}
    named = [File(name, content) for name, content in encoded.items()]
    return server.client.supply(PROVIDER, set_code, named, **arguments)


def wait(server, *job_lists):
    for jobs in job_lists:
        server.client.wait(jobs, timeout=180)


def ingest_entities(server, method="POST"):
    """With PUT, sends the same entities again."""
    rights = connector.premis_rights()
    representations = (
        connector.representation(connector.file("vase.jpg"), rights=rights),
        connector.representation(
            connector.file("s.jpg", "f2"), id="r2", title="thumb", rights=rights
        ),
        connector.representation(connector.file("closed.jpg", "f3"), id="r3"),
    )
    files = {
        "vase.jpg": PICTURE,
        "s.jpg": PICTURE + b", small",
        "closed.jpg": PICTURE + b", closed",
    }
    entities = {
        "vase-7": (connector.dc(), representations),
        "jug-8": (lido.record("own-id", events=_MADE), representations[:1]),
        "closed-9": (lido.record("other-id", events=_MADE), representations[2:]),
    }
    for name, (description, held) in entities.items():
        body = connector.package(connector.mets(name, *held, description=description), files)
        path = "/connector/entity" + f"/{name}" * (method == "PUT")
        asked = {
            "provider": PROVIDER,
            "set": "entities",
            "commit": "yes",
            "data-provider": "Museum",
        }
        call(server, method, path, data=body, params=asked)
        caller = connector.Connector(server, PROVIDER, server.settings["key"])
        assert caller.settled(name)[0] == "INGESTED"


def stock(server, repository, target):
    """`repository` is harvested and `target` is pushed to."""
    _store_documents(server)
    _fill_sets(server)
    _connect_peers(server, repository, target)
    ingest_entities(server)
    for title, method, path in (("Loose", "POST", ""), ("Still loose", "PUT", "/loose-1")):
        body = connector.mets("loose-1", description=connector.dc(title))
        call(server, method, "/connector/entity" + path + "?provider={}", data=body)
    _curate(server)


def _store_documents(server):
    for rules in ("ID,Object ID\nCOPY,Title,dc:title\n", _RULES):
        call(server, "PUT", "/api/v1/mappings/{}/objects", data=rules.encode())
    call(server, "PUT", "/Validation/{}/profiles/house", data=_SCHEMATRON)
    call(server, "PUT", "/Preview/{}/stylesheets/house", data="h1 { color: navy }")


def _fill_sets(server):
    gone = {"gone.xml": lido.wrap(lido.record("gone"))}
    earlier = [
        supply(server, "art", _art("First title") | gone, commit=True),
        supply(server, "art", _art("Second title"), delete=["gone"], commit=True),
        supply(server, "restored", {"two.xml": lido.record("one", "Earlier")}, commit=True),
    ]
    last = [supply(server, code, files, options=given) for code, (files, given) in UPLOADS.items()]
    wait(server, *earlier, *last)
    for code, listed in _AMENDMENTS.items():
        changes = [{"record": r, "action": a, "field": f} | more for r, a, f, more in listed]
        wait(server, server.client.amend(PROVIDER, code, changes))
    wait(server, *[supply(server, code, commit=True) for code in UPLOADS])
    changed = {"two.xml": lido.record("one", "Not yet published")}
    wait(server, supply(server, "pending", changed, delete=["two"]))

    described = {"description": "Kunst", "local_fields": {"number": "/lidoRecID"}}
    call(server, "PATCH", "/api/v1/sets/{}/art", json=described)
    call(server, "PATCH", "/api/v1/sets/{}/glass", json={"alias": "123/30", "formats": ["edm"]})
    call(server, "PUT", "/api/v1/sets/{}/art/selections/jugs", json={"query": "dc.title = jug"})
    shown = {"operation": "unmapped", "source": f"{PROVIDER}/edm", "destination": "123/30"}
    call(server, "POST", "/api/v1/collections/runs", params=shown)


def _connect_peers(server, repository, target):
    repository.pages = [[item("h-1"), item("h-2")]]
    source = {"url": repository.url + "/oai", "commit": True}
    call(server, "PUT", "/api/v1/sources/{}/harvested/main", json=source)
    call(server, "POST", "/api/v1/sources/{}/harvested/main/run", json={})
    schedule = {"steps": ["harvest", "commit"], "cron": "30 2 29 2 *", "timezone": "Europe/Oslo"}
    call(server, "PUT", "/api/v1/schedules/{}/harvested/leap", json=schedule)
    alert = {"webhook": repository.url + "/hook", "events": ["enrichments"]}
    call(server, "PUT", "/api/v1/alerts/{}/art/registrar", json=alert)

    portal = {"url": target.url + "/service", "username": "harbour", "password": PASSWORD}
    call(server, "PUT", "/api/v1/sets/{}/pushed/targets/portal", json=portal)
    call(server, "POST", "/api/v1/sets/{}/pushed/push", json={})

    call(server, "PATCH", "/api/v1/sets/{}/deposited", json={"description": "By SWORD"})
    named = {"Content-Disposition": "attachment; filename=d.xml", "Content-Type": "text/xml"}
    call(server, "POST", "/sword2/{}/deposited", data=lido.record("d-1"), headers=named)
    wait(server, supply(server, "deposited", commit=True))


def _curate(server):
    hooks = {"arrival": {"tasks": [{"name": "requiredmetadata", "workflow": ["reject"]}]}}
    settings = {"required": ["dc.creator"], "hooks": hooks}
    call(server, "PUT", "/api/v1/curation/sets/{}/hooked", json=settings)
    wait(server, server.client.curate(f"{PROVIDER}/art", ["noop"]))
    server.client.curate(f"{PROVIDER}/dc", ["noop"], queue="nightly")
