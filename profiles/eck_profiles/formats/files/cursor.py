"""Records whose element's name says too little: they are known by their children."""

from collections.abc import Iterator, Mapping

from eck_profiles.formats.dc.terms import PROPERTIES
from eck_profiles.formats.files import markup
from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.files.window import Window

_MARC_PARTS = (b"leader", b"controlfield", b"datafield")
_DC_TERMS = {name.encode() for name in PROPERTIES}
DC_WRAPPERS = (b"dc", b"oai_dc", b"qualifieddc", b"simpledc")
_RICHER = (b"lido", b"providedcho", *_MARC_PARTS)
_OTHER_RECORDS = (b"rdf", b"ead", *_RICHER)
# Dublin Core inside these describes a repository, another record, a document or a picture.
ABOUT_OTHERS = {
    *(b"about", b"identify", b"setdescription", b"providedcho", b"aggregation"),
    *(b"coreproperties", b"document-meta", b"xmpmeta", b"svg"),
}
_REACH = 1000  # tags


def holds_marc(window: Window, tag: Tag) -> bool:
    first = next(_descendants(window, tag), None) if tag.local_name == b"record" else None
    return bool(first and first[1].local_name in _MARC_PARTS)


def is_plain_rdf(window: Window, tag: Tag) -> bool:
    """Whether this RDF is a list of descriptions, as Dublin Core comes in, and not EDM."""
    _, first = next(_descendants(window, tag), (0, tag))
    return first.local_name == b"description" and b"schemas/edm" not in window.data


def holds_dc(
    window: Window, tag: Tag, inherited: Mapping[bytes, bytes], *, is_root: bool = False
) -> bool:
    """Whether Dublin Core elements are this element's children.

    A root may have a title of its own, and yet be a list: then several titles lie deeper.
    """
    found, deeper_titles, declared = False, 0, None
    inside = _descendants(window, tag)
    for depth, inner in inside:
        name = inner.local_name
        if name in _OTHER_RECORDS:
            return False
        if name not in _DC_TERMS:
            continue
        declared = declared or {**inherited, **markup.namespaces(tag)}
        is_wrapped = depth == 1 and tag.local_name in DC_WRAPPERS
        if not (is_wrapped or _is_dc(inner, declared)):
            continue
        if not is_root and (depth == 1 or name in (b"title", b"identifier")):
            # An envelope may have a title before its records, which must not be swallowed.
            return depth == 1 and (
                is_wrapped or not any(later.local_name in _RICHER for _, later in inside)
            )
        found |= depth == 1
        deeper_titles += depth > 1 and name == b"title"
        if deeper_titles > 1:
            return False
    return found


def _is_dc(tag: Tag, declared: Mapping[bytes, bytes]) -> bool:
    prefix = tag.name.rpartition(b":")[0]
    key = b"xmlns:" + prefix if prefix else b"xmlns"
    uri = markup.namespaces(tag).get(key) or declared.get(key, b"")
    return b"purl.org/dc/" in uri.lower() or prefix in (b"dc", b"dcterms")


def _descendants(window: Window, tag: Tag) -> Iterator[tuple[int, Tag]]:
    """The start tags inside the element that the window starts with, each with its depth."""
    position, depth = tag.size, 0 if tag.empty else 1
    for _ in range(_REACH):
        found = window.search(markup.OPEN_ANGLE, position) if depth else None
        if not found:
            return
        start = found.start()
        inner = markup.tag_at(window, start)
        if inner is None:
            opener = next((o for o in markup.SECTIONS if window.data.startswith(o, start)), None)
            end = window.search(markup.SECTIONS[opener], start + 2) if opener else None
            position = end.end() if end else start + 1
            continue
        position = start + inner.size
        if not inner.closes:
            yield depth, inner
        depth += -1 if inner.closes else not inner.empty
