"""An entity from METS as real clients write it. The structure is checked, not the schema."""

import base64
import re
from collections.abc import Callable, Iterator, Sequence
from urllib.parse import unquote

from lxml import etree

from eck_connector import model
from eck_connector.checksums import checksum_type
from eck_connector.markup import DC, SCAPE, as_text, from_xml_id, local_name
from eck_profiles.intake import mets
from eck_shared.errors import BadInputError

Element = etree._Element
Resolver = Callable[[str], str | None]  # the record that an mdRef leads to, if it can be had

_M, _XLINK = f"{{{mets.NAMESPACE}}}", f"{{{mets.XLINK}}}"
_KINDS = {section: kind for kind, section in model.SECTIONS.items()}
_MIME_TYPE = re.compile(r"[\w.+-]{1,100}/[\w.+-]{1,100}( ?;[ -~]{1,100})?", re.ASCII)


def file_name(stated: str | None, uri: str) -> str:
    from_uri = unquote(re.split(r"[/\\]", re.split("[?#]", uri)[0].rstrip("/"))[-1])
    return "".join(filter(str.isprintable, (stated or "").strip() or from_uri))[:255]


def mime_type(stated: str | None) -> str | None:
    text = (stated or "").strip()
    return text if _MIME_TYPE.fullmatch(text) else None


def _fault(at: Element, message: str) -> model.InvalidError:
    return model.InvalidError("bad-mets", f"Line {at.sourceline}: {message}")


def _own_id(node: Element, kind: str) -> str:
    return model.checked_id(kind, from_xml_id(node.get("ID", "").strip()))


def _number(node: Element, name: str) -> int | None:
    text = node.get(name, "").strip()
    if text and not re.fullmatch(r"[0-9]{1,18}", text):
        raise _fault(node, f"{name} must be a number of bytes, not {text!r}.")
    return int(text) if text else None


class MetsReader:
    """After `entity()`, `left_out` says what of the document the data model has no place for."""

    def __init__(self, data: bytes, resolve: Resolver) -> None:
        self._mets, self._resolve = mets.read(data), resolve
        self._own = list(mets.own_elements(self._mets.root))
        self._sections = {section.element: section for section in self._mets.sections}
        self._used: set[Element] = set()
        self._by_id: dict[str, Element] = {}
        for node in self._own:
            # One library writes an alternative identifier's value as its ID.
            is_named = (name := node.get("ID", "").strip()) and local_name(node) != "altRecordID"
            if is_named and self._by_id.setdefault(name, node) is not node:
                raise _fault(node, f"the ID {name!r} is used twice.")

    @property
    def stated_id(self) -> str | None:
        root = self._mets.root
        return root.get("OBJID", "").strip() or from_xml_id(root.get("ID", "").strip()) or None

    @property
    def left_out(self) -> list[str]:
        unused = (each for each in self._mets.sections if each.element not in self._used)
        return [f"{each.kind} {each.id or f'in line {each.element.sourceline}'}" for each in unused]

    def entity(self) -> model.Entity:
        for node in self._own:
            for attribute in ("ADMID", "DMDID", "FILEID"):
                self._targets(node, attribute)
        descriptions = list(self._descriptions())
        other_ids = [
            (node.get("TYPE", ""), value)
            for node in self._mets.root.iterfind(f"{_M}metsHdr/{_M}altRecordID")
            if (value := (node.text or "").strip() or node.get("ID", ""))
        ]
        entity = model.Entity(
            model.checked_id("entity", self.stated_id),
            {model.DESCRIPTIVE: descriptions[0]} if descriptions else {},
            list(self._representations()),
            other_ids,
            descriptions[1:],
        )
        model.check_ids(entity)
        return entity

    def _targets(self, node: Element, attribute: str) -> list[Element]:
        text = node.get(attribute, "").strip()
        names = [text] if text in self._by_id else text.split()
        if missing := [name for name in names if name not in self._by_id]:
            raise _fault(node, f"{attribute} names {missing[0]!r}, which the document lacks.")
        return [self._by_id[name] for name in names]

    def _descriptions(self) -> Iterator[str]:
        for section in self._mets.descriptive:
            if any(each.tag == f"{{{SCAPE}}}versionMD" for each in section.content):
                self._used.add(section.element)
            elif record := self._record(section):
                yield record

    def _record(self, section: mets.Section) -> str | None:
        parts = list(map(as_text, section.content))
        is_bare_dc = any(_is_dc_element(each) for each in section.content)
        record: str | None = parts[0] if parts else None
        if is_bare_dc:
            record = f'<dc:dublin-core xmlns:dc="{DC}">{"".join(parts)}</dc:dublin-core>'
        elif len(parts) > 1:
            record = f'<xmlData xmlns="">{"".join(parts)}</xmlData>'
        elif encoded := section.element.findtext(f"{_M}mdWrap/{_M}binData"):
            record = _decoded(encoded)
        elif section.href and not parts:
            record = self._resolve(section.href)
        if record:
            self._used.add(section.element)
        return record

    def _administrative(self, node: Element) -> list[mets.Section]:
        """An ADMID names sections, or a whole amdSec."""
        named = self._targets(node, "ADMID")
        found = (each for one in named for each in ([one] if one in self._sections else one))
        return [self._sections[each] for each in dict.fromkeys(found) if each in self._sections]

    def _records(self, sections: Sequence[mets.Section]) -> model.Records:
        records: model.Records = {}
        for section in dict.fromkeys(sections):
            kind = _KINDS.get(section.kind)
            if kind == model.RIGHTS and kind in records:  # the one left out might forbid
                raise _fault(section.element, "a representation can have only one rights record.")
            if kind and kind not in records and (record := self._record(section)):
                records[kind] = record
        return records

    def _technical(self, node: Element) -> model.Records:
        return self._records([s for s in self._administrative(node) if s.kind == "techMD"])

    def _representations(self) -> Iterator[model.Representation]:
        files = {each.element: self._file(each) for each in self._mets.files}
        divs = [node for node in self._own if node.tag == f"{_M}div"]
        whole = next((d for d in divs if d.get("TYPE", "").lower() == "intellectual entity"), None)
        placed: set[Element] = set()
        for div in () if whole is None else whole.iterchildren(f"{_M}div"):
            pointers = div.iter(f"{_M}fptr", f"{_M}area")
            held = list(dict.fromkeys(f for p in pointers for f in self._targets(p, "FILEID")))
            if others := [node for node in held if node not in files]:
                raise _fault(div, f"FILEID names {others[0].get('ID')!r}, which is no file.")
            placed.update(held)
            title = div.get(f"{_XLINK}label") or div.get("LABEL")
            # Otherwise a closed file would be published under its representation's open rights.
            of_files = (s for n in held for s in self._administrative(n) if s.kind == "rightsMD")
            sections = self._administrative(div)
            if others_rights := [each.element for each in of_files if each not in sections]:
                raise _fault(others_rights[0], "rights belong to a representation, not to a file.")
            records, own_files = self._records(sections), [files[node] for node in held]
            yield model.Representation(_own_id(div, "rep"), title, records, own_files)
        top = whole if whole is not None else next(iter(divs), None)
        yield from self._by_group({n: f for n, f in files.items() if n not in placed}, top)

    def _by_group(
        self, files: dict[Element, model.File], top: Element | None
    ) -> Iterator[model.Representation]:
        """In other profiles, the files of one fileGrp that share their rights are a rendition."""
        general = [] if top is None else self._administrative(top)
        groups: dict[tuple[Element, tuple[mets.Section, ...]], list[model.File]] = {}
        for node, file in files.items():
            group = next(node.iterancestors(f"{_M}fileGrp"), node)
            nearest_first = (self._administrative(node), self._administrative(group), general)
            stated = (tuple(s for s in each if s.kind == "rightsMD") for each in nearest_first)
            groups.setdefault((group, next(filter(None, stated), ())), []).append(file)
        for (group, rights), held in groups.items():
            others = [s for s in (*self._administrative(group), *general) if s.kind != "rightsMD"]
            # Named after its first file, it keeps its id when the same METS comes again.
            own_id = model.checked_id("rep", f"rep-{held[0].id[:250]}")
            records = self._records([*rights, *others])
            yield model.Representation(own_id, group.get("USE"), records, held)

    def _file(self, file: mets.File) -> model.File:
        node, uri = file.element, (file.href or "").strip()
        file_id, checksum = _own_id(node, "file"), (file.checksum or "").strip()
        location = node.find(f"{_M}FLocat")
        if location is None or not uri:
            raise _fault(node, f"the file {file_id} needs an FLocat with an xlink:href.")
        return model.File(
            file_id,
            uri,
            file_name(location.get(f"{_XLINK}title") or location.get("TITLE"), uri),
            mime_type(file.media_type),
            self._technical(node),
            [self._bitstream(stream) for stream in node.iterchildren(f"{_M}stream")],
            checksum or None,
            checksum_type(file_id, checksum, file.checksum_type) if checksum else None,
            _number(node, "SIZE") or None,  # libraries write 0 for a size that they do not know
        )

    def _bitstream(self, node: Element) -> model.Bitstream:
        first, last = _number(node, "BEGIN"), _number(node, "END")
        if last is not None and last < (first or 0):
            raise _fault(node, "the stream's END lies before its BEGIN.")
        stream_id, member = _own_id(node, "stream"), node.get("OWNERID")
        return model.Bitstream(stream_id, self._technical(node), first, last, member)


def _is_dc_element(node: Element) -> bool:
    return "purl.org/dc/" in str(node.tag) and not len(node) and local_name(node) != "dublin-core"


def _decoded(encoded: str) -> str | None:
    """Binary data that is no XML has no place among the records."""
    try:
        return as_text(mets.parse(base64.b64decode(encoded), "binData"))
    except (ValueError, BadInputError):
        return None
