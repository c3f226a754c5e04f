"""What a template is given: the record's EDM, with a `preview` element that is ready to show.

Its texts are attributes, so a template that copies the EDM's text does not meet them twice.
"""

from collections.abc import Iterator

from lxml import etree

from eck_profiles.model import EdmRecord, Resource, Value, Verdict
from eck_profiles.model.edm_table import CLASSES, NAMESPACES
from eck_profiles.model.findings import Level
from eck_profiles.pipeline import Outcome
from eck_profiles.values import rights
from eck_profiles.values.links import web_url
from eck_profiles.values.media_types import edm_type, guessed_mime_type
from eck_shared.xml import safexml

Element = etree._Element

_SHOWN_APART = ("dc:title", "dc:description", "edm:aggregatedCHO", "edm:rights", "edm:hasView")
# Europeana shows a vocabulary's label here, so the whole address would only be noise.
_TERMS = (
    *("dc:type", "dc:subject", "dc:creator", "dc:contributor", "dc:format", "edm:hasMet"),
    *("dcterms:medium", "dcterms:spatial", "dcterms:temporal"),
)
_REUSE = {
    rights.Category.OPEN: "Free to reuse",
    rights.Category.RESTRICTED: "Reuse with conditions",
    rights.Category.CLOSED: "Reuse only with permission",
}
_RIGHTS_NAMES = {
    "mark": "Public Domain",
    "zero": "CC0",
    "InC": "In Copyright",
    "InC-EDU": "In Copyright, Educational Use Permitted",
    "InC-OW-EU": "In Copyright, EU Orphan Work",
    "NoC-NC": "No Copyright, Non-Commercial Use Only",
    "NoC-OKLR": "No Copyright, Other Known Legal Restrictions",
    "CNE": "Copyright Not Evaluated",
}


def document(outcome: Outcome) -> Element:
    if outcome.edm:
        root = safexml.parse(outcome.render("edm"))
    else:
        root = etree.Element(f"{{{NAMESPACES['rdf']}}}RDF")
    root.append(preview(outcome.verdict, outcome.edm))
    return root


def preview(verdict: Verdict, edm: EdmRecord | None) -> Element:
    root = etree.Element("preview")
    _set(root, id=verdict.id, file=verdict.file, line=verdict.line, format=verdict.format)
    _set(root, contentTier=verdict.content_tier, metadataTier=verdict.metadata_tier)
    _set(root, estimated="yes" if verdict.tiers_estimated else "no")
    if edm:
        _describe(root, edm)
    judge(root, verdict)
    return root


def judge(root: Element, verdict: Verdict) -> None:
    root.set("accepted", "yes" if verdict.accepted else "no")
    for finding in sorted(verdict.findings, key=lambda each: list(Level).index(each.level)):
        _add(root, "finding", **finding.to_json())


def _describe(root: Element, edm: EdmRecord) -> None:
    cho, aggregation = edm.cho, edm.aggregation
    described = {resource.about: resource for resource in edm.related}

    def texts(resource: Resource, name: str) -> list[dict[str, str | None]]:
        return _shown(resource.properties.get(name, []), described)

    def first(resource: Resource, name: str) -> str | None:
        return next((each["text"] for each in texts(resource, name)), None)

    _set(root, title=first(cho, "dc:title") or _shortened(first(cho, "dc:description")))
    _set(root, creator=first(cho, "dc:creator"), type=cho.first("edm:type"))
    _set(root, institution=first(aggregation, "edm:dataProvider"))
    _set(root, shownAt=web_url(aggregation.first("edm:isShownAt") or ""))
    files = list(_files(edm))
    pictures = [url for url, kind in files if kind == "IMAGE"]
    thumbnail = web_url(aggregation.first("edm:object") or "") or next(iter(pictures), None)
    _set(root, thumbnail=thumbnail, image=next(iter(pictures), thumbnail))
    for url, kind in files:
        _add(root, "file", url=url, type=kind)
    if statement := aggregation.first("edm:rights"):
        _add(root, "rights", **_badge(statement))
    for name in ("title", "description"):
        for each in texts(cho, f"dc:{name}"):
            _add(root, name, **each)
    for resource in (cho, aggregation):
        for name, shape in CLASSES[resource.kind].properties.items():
            if name not in _SHOWN_APART and (values := texts(resource, name)):
                row = _add(root, "field", name=name, label=shape.label, of=resource.kind)
                for each in values:
                    bare = each["url"] if name in _TERMS and each["url"] == each["text"] else None
                    _add(row, "value", **each, host=bare and bare.split("/")[2])


def _files(edm: EdmRecord) -> Iterator[tuple[str, str | None]]:
    links = edm.aggregation.properties
    texts = [v.text for name in ("edm:isShownBy", "edm:hasView") for v in links.get(name, ())]
    for url in filter(None, map(web_url, dict.fromkeys(texts))):
        yield url, edm_type(guessed_mime_type(url)) or edm.cho.first("edm:type")


def _shown(values: list[Value], described: dict[str, Resource]) -> list[dict[str, str | None]]:
    """A link goes by the name that the record gives it, and a name is shown once."""
    shown: dict[str, dict[str, str | None]] = {}
    for value in values:
        entity = described.get(value.text) if value.is_reference else None
        text = ((entity and entity.first("skos:prefLabel")) or value.text).strip()
        url = web_url(value.text) if value.is_reference or " " not in value.text else None
        if text:
            entry = shown.setdefault(text, {"text": text, "lang": value.lang, "url": url})
            entry["url"] = entry["url"] or url
    return list(shown.values())


def _badge(statement: str) -> dict[str, str | None]:
    if not rights.is_accepted(statement):
        return {"label": "Rights statement not accepted", "category": "refused", "uri": statement}
    name, *version = statement.strip("/").split("/")[4:]
    label = _RIGHTS_NAMES.get(name) or " ".join(["CC", name, *version]).upper()
    category = rights.category(statement)
    badge = {"label": label, "category": category.value, "reuse": _REUSE[category]}
    return {"uri": statement, "url": statement, **badge}


def _shortened(text: str | None) -> str | None:
    return text[:80].rsplit(" ", 1)[0] + " …" if text and len(text) > 80 else text


def _add(parent: Element, tag: str, /, **attributes: object) -> Element:
    element = etree.SubElement(parent, tag)
    _set(element, **attributes)
    return element


def _set(element: Element, /, **attributes: object) -> None:
    for name, value in attributes.items():
        if value is not None:
            element.set(name, safexml.writable(str(value)))
