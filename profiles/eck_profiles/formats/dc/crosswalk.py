"""Dublin Core to EDM, with any elements of EDM or ESE that stand in it."""

import re
from collections.abc import Iterator
from itertools import islice

from eck_profiles.documents import Element, attribute, local
from eck_profiles.documents.xml import language_of, prefixed_name
from eck_profiles.formats.dc.terms import PROPERTIES
from eck_profiles.model import Options, RecordBuilder
from eck_profiles.model.edm_table import CHO, CLASSES, TEXT
from eck_profiles.model.findings import note_cause
from eck_profiles.values.links import looks_like_url
from eck_profiles.values.media_types import EDM_TYPES, edm_type, guessed_mime_type, stated_mime_type
from eck_profiles.values.text import clean, without_markup

LEFT_OUT = note_cause(
    "dc-element-left-out",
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
_STRUCTURED = re.compile(r"\w+ ?=")  # a DCMI point, box or period: `east=4.9; north=52.4`
_SEPARATOR = re.compile(r";(?:\s+|$)(?![^()]*\))")


def convert(root: Element, builder: RecordBuilder) -> None:
    # What the record says in Europeana's own words outranks what can be inferred.
    nodes = sorted(root, key=lambda node: not _is_europeana(node))
    unknown = [node for node in nodes if not _convert(builder, node) and text_of(node)]
    # Rules may take them up.
    if unknown and not builder.options.rules:
        names = ", ".join(dict.fromkeys(map(prefixed_name, unknown)))
        message = f"These have no counterpart in EDM: {names}."
        builder.findings.append(LEFT_OUT(message, builder.source.place(unknown[0])))
    for kind, node in islice(_stated_types(nodes, builder.options), 1):
        builder.add("edm:type", kind, node)


def _convert(builder: RecordBuilder, node: Element) -> bool:
    term, text = local(node.tag), text_of(node)
    if term == "object" and _has_sibling(node, "preview"):  # DPLA's name for the full size
        builder.add_link(text, node, "edm:isShownBy")
    elif term in _LINKS and not len(node):
        builder.add_link(text, node, _LINKS[term])
    elif _is_europeana(node) and term in _PROVIDERS:
        builder.add(_PROVIDERS[term], text, node)
    elif _is_europeana(node) and term in ("type", "language"):
        pass  # ESE's language is that of the provider's country
    elif _is_europeana(node) and term == "hastype":
        _describe(builder, "dc:type", text, node)
    elif term in PROPERTIES and (_is_dc(node) or _is_europeana(node)):
        name = PROPERTIES[term]
        is_list = name in _LISTS and not _STRUCTURED.match(text)
        for part in _SEPARATOR.split(text) if is_list else [text.rstrip("; ")]:
            _describe(builder, name, part.strip(), node)
    else:
        return False
    return True


def _describe(builder: RecordBuilder, name: str, text: str, node: Element) -> None:
    is_url = looks_like_url(text) and " " not in text
    if name == "dc:rights":
        builder.add("edm:rights", text, node, language_of(node))
    elif name == "dc:language":
        builder.add_language(text.rpartition("/")[2] if is_url else text, node)
    elif name == "dc:identifier":
        if text == builder.edm.aggregation.first("edm:object"):
            return
        is_file = bool(edm_type(guessed_mime_type(text)))
        if is_url or (is_file and builder.options.media_base):
            builder.add_link(text, node)
        if not (is_url and is_file):
            builder.add(name, text, node)
    elif is_url and CLASSES[CHO].properties[name].kind != TEXT:
        builder.add_reference(name, text, node)
    else:
        builder.add(name, text, node, language_of(node))


def _stated_types(nodes: list[Element], options: Options) -> Iterator[tuple[str, Element]]:
    """By DCMI's type words; failing those and `--type`, by a MIME type in the format."""
    words = [
        (word.rpartition("/")[2].replace(" ", ""), node)
        for node in nodes
        if local(node.tag) == "type"
        for word in text_of(node).lower().split(";")
    ]
    is_film = any(word == "movingimage" for word, _ in words)  # to DCMI, a film is an image too
    for word, node in words:
        if word in _TYPES and not (is_film and word == "image"):
            yield _TYPES[word], node
    for node in () if options.type else nodes:
        if local(node.tag) == "format" and (kind := edm_type(stated_mime_type(text_of(node)))):
            yield kind, node


def text_of(node: Element) -> str:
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
