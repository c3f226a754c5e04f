"""Reads one Dublin Core record, with any elements of EDM or ESE that stand in it."""

import re

from eck_profiles.documents.paths import parse_path
from eck_profiles.filling import (
    Element,
    Filling,
    attribute,
    clean,
    hide_elements,
    language_of,
    local,
)
from eck_profiles.formats.base import Reading
from eck_profiles.formats.dc.terms import PROPERTIES
from eck_profiles.formats.xml import parse_record
from eck_profiles.intake import oai_headers
from eck_profiles.model.builder import literal
from eck_profiles.model.edm_table import CHO, CLASSES, TEXT
from eck_profiles.model.findings import Finding, Level, Place, cause
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values.links import looks_like_url
from eck_profiles.values.media_types import EDM_TYPES, edm_type, guessed_mime_type, stated_mime_type
from eck_profiles.values.text import without_markup

LEFT_OUT = cause(
    "dc-element-left-out",
    Level.NOTE,
    "Some elements have no counterpart in EDM, and are left out.",
    "If they matter, map them with --rules.",
    "--rules FILE",
)

_LINKS = {
    "isshownat": "edm:isShownAt",
    **dict.fromkeys(("isshownby", "hasview", "image"), "edm:isShownBy"),
    **dict.fromkeys(("object", "preview", "thumbnail"), "edm:object"),
}
_PROVIDERS = {"dataprovider": "edm:dataProvider", "provider": "edm:provider"}
_LISTS = {"dc:subject", "dc:creator", "dc:contributor", "dc:type", "dc:language"}
_LISTS |= {"dc:coverage", "dcterms:spatial", "dcterms:temporal", "dcterms:medium"}
_TYPES = {
    **{kind.lower(): kind for kind in EDM_TYPES},
    **{"stillimage": "IMAGE", "movingimage": "VIDEO", "audio": "SOUND"},
}
_FIELDS = {
    "": "dc",
    **{name: name for name in CLASSES[CHO].properties},
    **dict.fromkeys(("edm:isShownAt", "edm:isShownBy"), "dc:identifier"),
    **{name: name for name in ("edm:object", *_PROVIDERS.values())},
    "edm:type": "dc:type",
    "edm:rights": "dc:rights",
}
_STRUCTURED = re.compile(r"\w+ ?=")  # a DCMI point, box or period: `east=4.9; north=52.4`
_SEPARATOR = re.compile(r";(?:\s+|$)(?![^()]*\))")


def read(source: SourceRecord, options: RecordOptions) -> Reading:
    root = parse_record(source)
    if isinstance(root, Finding):
        return Reading([root])
    findings = hide_elements(root, source, options)
    identifiers = [_text(node) for node in root if local(node.tag) == "identifier"]
    filling = Filling(source, options, _key(root, identifiers, options.id_from), _FIELDS)
    filling.findings += findings
    # What the record says in Europeana's own words outranks what can be inferred.
    nodes = sorted(root, key=lambda node: not _is_europeana(node))
    unknown = [node for node in nodes if not _convert(filling, node) and _text(node)]
    if unknown:
        names = ", ".join(dict.fromkeys(map(_name, unknown)))
        at = Place(_name(unknown[0]), filling.line(unknown[0]))
        filling.findings.append(LEFT_OUT(f"These have no counterpart in EDM: {names}.", at))
    return filling.finish(
        _stated_type(nodes, options), identifiers, options.id_from or "dc:identifier"
    )


def _key(root: Element, identifiers: list[str], id_from: str | None) -> str | None:
    if id_from:
        step = (parse_path(id_from) or (None,))[-1]
        found = [_text(node) for node in root.iterdescendants() if step and step.matches(node)]
        found.append(attribute(root, id_from.lstrip("@").lower()))
    else:
        own = [attribute(root, name) for name in ("about", "id")]
        found = [attribute(root, oai_headers.IDENTIFIER), *identifiers, *own]
    return next(filter(None, found), None)


def _convert(filling: Filling, node: Element) -> bool:
    term, text = local(node.tag), _text(node)
    if term == "object" and _has_sibling(node, "preview"):  # DPLA's name for the full size
        filling.link(text, node, "edm:isShownBy")
    elif term in _LINKS and not len(node):
        filling.link(text, node, _LINKS[term])
    elif _is_europeana(node) and term in _PROVIDERS:
        filling.publish(_PROVIDERS[term], literal(text, line=filling.line(node)))
    elif _is_europeana(node) and term in ("type", "language"):
        pass  # ESE's language is that of the provider's country
    elif _is_europeana(node) and term == "hastype":
        _describe(filling, "dc:type", text, node)
    elif term in PROPERTIES and (_is_dc(node) or _is_europeana(node)):
        name = PROPERTIES[term]
        is_list = name in _LISTS and not _STRUCTURED.match(text)
        for part in _SEPARATOR.split(text) if is_list else [text.rstrip("; ")]:
            _describe(filling, name, part.strip(), node)
    else:
        return False
    return True


def _describe(filling: Filling, name: str, text: str, node: Element) -> None:
    is_url = looks_like_url(text) and " " not in text
    if name == "dc:rights":
        filling.rights(text, node, language_of(node))
    elif name == "dc:language":
        filling.language(text.rpartition("/")[2] if is_url else text, node)
    elif name == "dc:identifier":
        if text == filling.edm.aggregation.first("edm:object"):
            return
        is_file = bool(edm_type(guessed_mime_type(text)))
        if is_url or (is_file and filling.options.media_base):
            filling.link(text, node)
        if not (is_url and is_file):
            filling.say(name, text, node)
    elif is_url and CLASSES[CHO].properties[name].kind != TEXT:
        filling.refer(name, text, node)
    else:
        filling.say(name, text, node, language_of(node))


def _stated_type(nodes: list[Element], options: RecordOptions) -> str | None:
    """By DCMI's type words; failing those and `--type`, by a MIME type in the format."""
    words = [_text(node).lower() for node in nodes if local(node.tag) == "type"]
    words = [word.rpartition("/")[2].replace(" ", "") for word in ";".join(words).split(";")]
    if "movingimage" in words:  # to DCMI, a film is an image too
        words = [word for word in words if word != "image"]
    if kind := next(filter(None, map(_TYPES.get, words)), None):
        return kind
    formats = (_text(node) for node in nodes if local(node.tag) == "format")
    kinds = (edm_type(stated_mime_type(text)) for text in formats)
    return None if options.type else next(filter(None, kinds), None)


def _text(node: Element) -> str:
    text = " ".join(node.itertext()) if len(node) else node.text or ""
    return clean(without_markup(text)) or attribute(node, "resource")


def _has_sibling(node: Element, name: str) -> bool:
    siblings = (*node.itersiblings(), *node.itersiblings(preceding=True))
    return any(local(each.tag) == name for each in siblings)


def _is_dc(node: Element) -> bool:
    """Exports also leave Dublin Core in no namespace, or in that of the element around it."""
    namespace, parent = str(node.tag).rpartition("}")[0], node.getparent()
    if "purl.org/dc/" in namespace.lower() or node.prefix in ("dc", "dcterms", "dct"):
        return True
    return parent is not None and local(parent.tag).endswith("dc") and not node.prefix


def _is_europeana(node: Element) -> bool:
    return "europeana.eu/schemas/" in str(node.tag)


def _name(node: Element) -> str:
    return ":".join(filter(None, (node.prefix, str(node.tag).rpartition("}")[2])))
