"""An entity as METS that passes the schema."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import count
from zlib import crc32

from eck_connector.addresses import Addresses
from eck_connector.checksums import SHA_256
from eck_connector.markup import SCAPE, as_xml_id, element
from eck_connector.model import DESCRIPTIVE, SECTIONS, Entity, File, Part, Representation, part_ids
from eck_profiles.intake import mets
from eck_shared.xml.safexml import escape

_NAMESPACES = {"xmlns:mets": mets.NAMESPACE, "xmlns:xlink": mets.XLINK}
_ROOT_NAME = re.compile(r"<(?:[^\s:>]+:)?([^\s/>]+)")
_MD_TYPES = {  # by the name of the record's root
    **dict.fromkeys(("dublin-core", "dc"), "DC"),
    **dict.fromkeys(("record", "collection"), "MARC"),
    **dict.fromkeys(("lido", "lidoWrap"), "LIDO"),
    **{"mods": "MODS", "ead": "EAD", "mix": "NISOIMG", "textMD": "TEXTMD", "premis": "PREMIS"},
    **{"object": "PREMIS:OBJECT", "event": "PREMIS:EVENT", "rights": "PREMIS:RIGHTS"},
    "RightsDeclarationMD": "METSRIGHTS",
}


def write_mets(
    entity: Entity, made: datetime, addresses: Addresses, use_references: bool = False
) -> str:
    return _Writer(entity, addresses, use_references).document(made)


def _tag(name: str, attributes: dict[str, object], *content: str) -> str:
    return element(f"mets:{name}", attributes, *content)


def _type_of(record: str) -> dict[str, object]:
    name = found[1] if (found := _ROOT_NAME.match(record)) else ""
    is_doubtful = name in ("record", "collection") and "MARC21" not in record
    if name in _MD_TYPES and not is_doubtful:
        return {"MDTYPE": _MD_TYPES[name]}
    return {"MDTYPE": "OTHER", "OTHERMDTYPE": name}


def _wrapped(record: str) -> str:
    return _tag("mdWrap", _type_of(record), _tag("xmlData", {}, record))


class _Writer:
    def __init__(self, entity: Entity, addresses: Addresses, use_references: bool) -> None:
        self._entity, self._addresses, self._use_references = entity, addresses, use_references
        # A file that several representations hold is listed once.
        self._files = {file.id: (holder, file) for holder, file in entity.files}
        self._part_ids = set(map(as_xml_id, part_ids(entity)))
        taken = self._part_ids | {as_xml_id(entity.id)}
        stem = f"md-{crc32(entity.id.encode()):08x}"  # a list has several entities in one document
        self._free_ids = (name for n in count(1) if (name := f"{stem}-{n}") not in taken)
        self._amd_secs: list[str] = []

    def document(self, made: datetime) -> str:
        entity, own_id = self._entity, as_xml_id(self._entity.id)
        others = [_tag("altRecordID", {"TYPE": k}, escape(value)) for k, value in entity.other_ids]
        # metsrw compares this with its clock as text, to which a Z is in the future.
        created = made.isoformat(timespec="seconds")
        header = _tag("metsHdr", {"CREATEDATE": created, "RECORDSTATUS": "INGESTED"}, *others)
        descriptions = {next(self._free_ids): content for content in self._descriptions()}
        divs = list(map(self._div, entity.representations))
        files = [self._file(index, *pair) for index, pair in enumerate(self._files.values())]
        described = {"DMDID": next(iter(descriptions)) if entity.records else None}
        whole = _tag("div", {"TYPE": "Intellectual entity", **described}, *divs)
        ids = {"ID": None if own_id in self._part_ids else own_id, "OBJID": entity.id}
        return _tag(
            "mets",
            {**_NAMESPACES, **ids, "PROFILE": "scape"},
            header,
            *(_tag("dmdSec", {"ID": name}, content) for name, content in descriptions.items()),
            *self._amd_secs,
            _tag("fileSec", {}, _tag("fileGrp", {}, *files)) if files else "",
            _tag("structMap", {"TYPE": "logical"}, whole),
            _tag("structMap", {"TYPE": "physical"}, self._as_folders(described)),
        )

    def _descriptions(self) -> Iterator[str]:
        if record := self._entity.records.get(DESCRIPTIVE):
            yield self._content([], DESCRIPTIVE, record)
        yield from map(_wrapped, self._entity.more_descriptions)
        version = {"xmlns:scape": SCAPE, "version-number": self._addresses.version}
        yield _wrapped(element("scape:versionMD", version))

    def _content(self, path: list[str], kind: str, record: str) -> str:
        if not self._use_references:
            return _wrapped(record)
        link = {"LOCTYPE": "URL", "xlink:href": self._addresses.record(path, kind)}
        return _tag("mdRef", {**link, **_type_of(record)})

    def _admid(self, part: Part, path: list[str], whole: bool = False) -> str | None:
        """Adds the part's records. Tools that follow a file's ADMID want the `whole` amdSec."""
        if not part.records:
            return None
        sections = {}
        for kind, name in SECTIONS.items():
            if record := part.records.get(kind):
                own = next(self._free_ids)
                sections[own] = _tag(name, {"ID": own}, self._content(path, kind, record))
        amd_id = next(self._free_ids)
        self._amd_secs.append(_tag("amdSec", {"ID": amd_id}, *sections.values()))
        return amd_id if whole else " ".join(sections)

    def _div(self, each: Representation) -> str:
        facts: dict[str, object] = {"TYPE": "Representation", "ID": as_xml_id(each.id)}
        facts |= {"ADMID": self._admid(each, [each.id])}
        facts |= {"LABEL": each.title, "xlink:label": each.title}
        return _tag("div", facts, *map(_pointer, each.files))

    def _file(self, index: int, holder: Representation, file: File) -> str:
        path = [holder.id, file.id]
        facts: dict[str, object] = {"ID": as_xml_id(file.id), "SEQ": index, "SIZE": file.size}
        facts |= {"MIMETYPE": file.mime_type, "ADMID": self._admid(file, path, whole=True)}
        if checksum := file.checksum or file.sha256:
            facts |= {"CHECKSUM": checksum, "CHECKSUMTYPE": file.checksum_type or SHA_256}
        link = {"xlink:href": self._addresses.file(holder, file), "xlink:title": file.name}
        streams = []
        for each in file.bitstreams:
            stream: dict[str, object] = {"ID": as_xml_id(each.id), "OWNERID": each.member}
            if (each.first_byte, each.last_byte) != (None, None):
                stream |= {"BEGIN": each.first_byte, "END": each.last_byte, "BETYPE": "BYTE"}
            streams.append(_tag("stream", stream | {"ADMID": self._admid(each, [*path, each.id])}))
        return _tag("file", facts, _tag("FLocat", {"LOCTYPE": "URL", **link}), *streams)

    def _as_folders(self, described: dict[str, str | None]) -> str:
        """The map that preservation tools such as metsrw go by."""

        def folder(each: Representation) -> str:
            items = (
                _tag("div", {"TYPE": "Item", "LABEL": f.name}, _pointer(f)) for f in each.files
            )
            return _tag("div", {"TYPE": "Directory", "LABEL": each.id}, *items)

        top = {"TYPE": "Directory", "LABEL": self._entity.id, **described}
        return _tag("div", dict(top), *map(folder, self._entity.representations))


def _pointer(file: File) -> str:
    return _tag("fptr", {"FILEID": as_xml_id(file.id)})
