"""Dublin Core has no element of its own around it, so a record is known by its children."""

from collections.abc import Mapping

from eck_profiles.formats.dc.terms import PROPERTIES
from eck_profiles.formats.files import markup
from eck_profiles.formats.files.cursor import Cursor
from eck_profiles.formats.files.markup import Tag

WRAPPERS = (b"dc", b"oai_dc", b"qualifieddc", b"simpledc")

_DC_TERMS = {name.encode() for name in PROPERTIES}
_RICHER = (b"lido", b"providedcho", b"leader", b"controlfield", b"datafield")
_OTHER_RECORDS = (b"rdf", b"ead", *_RICHER)
# Dublin Core inside these describes a repository, another record, a document or a picture.
_ABOUT_OTHERS = {
    *(b"about", b"identify", b"setdescription", b"providedcho", b"aggregation"),
    *(b"coreproperties", b"document-meta", b"xmpmeta", b"svg"),
}


def holds_dc(cursor: Cursor, tag: Tag) -> bool:
    """Whether Dublin Core elements are this element's children.

    A root may have a title of its own, and yet be a list: then several titles lie deeper.
    """
    around = (each.name.rpartition(b":")[2].lower() for each in cursor.open)
    if _ABOUT_OTHERS.intersection([tag.local_name, *around]):
        return False
    inherited, is_root = cursor.open[-1].namespaces, len(cursor.open) == 1
    found, deeper_titles, declared = False, 0, None
    inside = cursor.descendants(tag)
    for depth, inner in inside:
        name = inner.local_name
        if name in _OTHER_RECORDS:
            return False
        if name not in _DC_TERMS:
            continue
        declared = declared or {**inherited, **markup.namespaces(tag)}
        is_wrapped = depth == 1 and tag.local_name in WRAPPERS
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
