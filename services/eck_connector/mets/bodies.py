"""The API's own XML: representations, files, version lists and lifecycle states."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lxml import etree

from eck_connector import model
from eck_connector.addresses import Addresses
from eck_connector.markup import SCAPE, as_text, element, leaf, local_name, root_of
from eck_connector.mets.reader import file_name, mime_type
from eck_profiles.intake import mets
from eck_shared.xml.safexml import escape

Element = etree._Element

DECLARED = {"xmlns:scape": SCAPE}
_S = f"{{{SCAPE}}}"
_ORDER = (model.SOURCE, model.PROVENANCE, model.TECHNICAL, model.RIGHTS)
_KINDS = {  # by the name of a record's root, in lower case
    **dict.fromkeys(("dublin-core", "dc", "record", "mods", "lido"), model.SOURCE),
    **dict.fromkeys(("premis", "event"), model.PROVENANCE),
    **dict.fromkeys(("rights", "rightsstatement", "rightsdeclarationmd"), model.RIGHTS),
}


def version_list(entity_id: str, numbers: Iterable[int]) -> str:
    listed = (leaf("scape:version", number) for number in numbers)
    return element("scape:version-list", DECLARED | {"id": entity_id}, *listed)


def lifecycle_state(state: str, detail: str) -> str:
    return element("lifecycleState", {"lifecyclestate": state}, escape(detail))


def _identifier(value: str) -> str:
    return element("scape:identifier", {}, leaf("scape:value", value))


def write_representation(each: model.Representation, addresses: Addresses) -> str:
    return element(
        "scape:representation",
        DECLARED,
        _identifier(each.id),
        *(each.records.get(kind, "") for kind in _ORDER),
        *(write_file(each, file, addresses, "scape:files") for file in each.files),
        leaf("scape:title", each.title),
    )


def write_file(
    holder: model.Representation, file: model.File, addresses: Addresses, name: str = "scape:file"
) -> str:
    stream = leaf("scape:type", "STREAM")
    return element(
        name,
        DECLARED | {"mimetype": file.mime_type, "filename": file.name},
        *file.records.values(),
        *(
            element("scape:bitstream", {}, stream, *each.records.values(), _identifier(each.id))
            for each in file.bitstreams
        ),
        leaf("scape:uri", addresses.file(holder, file)),
        _identifier(file.id),
    )


def read_representation(data: bytes, before: model.Representation) -> model.Representation:
    """What this body cannot say, such as a bitstream's place, stays as it was `before`."""
    root = mets.parse(data, "The representation")
    if root.tag != f"{_S}representation":
        raise model.InvalidError("bad-body", f"The root must be <representation>, in {SCAPE}.")
    if (stated := _id_in(root)) and not model.named([before], stated):
        raise model.InvalidError("other-id", f"The body is about {stated!r}, not {before.id!r}.")
    records: model.Records = {}
    for node in _foreign(root):
        kind = _kind_of(node, before, records)
        if kind in records:
            message = f"Line {node.sourceline}: this is a second {kind.lower()} record."
            raise model.InvalidError("bad-body", message)
        records[kind] = as_text(node)
    files = [_read_file(n, before.files) for n in root.iterchildren(f"{_S}files", f"{_S}file")]
    return model.Representation(before.id, root.findtext(f"{_S}title"), records, files)


def _kind_of(node: Element, before: model.Representation, found: model.Records) -> str:
    """The body does not label its records, so the kind is told by the root element."""
    for kind in _ORDER:
        known = before.records.get(kind)
        if known and kind not in found and root_of(known).tag == node.tag:
            return kind
    return _KINDS.get(local_name(node).lower(), model.TECHNICAL)


def _foreign(parent: Element) -> list[Element]:
    return [node for node in parent.iterchildren("*") if not str(node.tag).startswith(_S)]


def _technical(parent: Element) -> model.Records:
    return {model.TECHNICAL: as_text(found[0])} if (found := _foreign(parent)) else {}


def _id_in(node: Element) -> str | None:
    return (node.findtext(f"{_S}identifier/{_S}value") or "").strip() or None


def _read_file(node: Element, earlier: Sequence[model.File]) -> model.File:
    file_id, uri = model.checked_id("file", _id_in(node)), (node.findtext(f"{_S}uri") or "").strip()
    if not uri:
        message = f"Line {node.sourceline}: the file {file_id} needs a uri."
        raise model.InvalidError("bad-body", message)
    before = model.named(earlier, file_id) or model.File(file_id, "", "")
    streams = []
    for each in node.iterchildren(f"{_S}bitstream"):
        stream_id = model.checked_id("stream", _id_in(each))
        stream = model.named(before.bitstreams, stream_id) or model.Bitstream(stream_id)
        streams.append(replace(stream, records=_technical(each)))
    name, kind = file_name(node.get("filename"), uri), mime_type(node.get("mimetype"))
    return model.File(before.id, uri, name, kind, _technical(node), streams)
