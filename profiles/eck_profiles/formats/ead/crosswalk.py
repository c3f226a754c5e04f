"""Reads one unit of a finding aid, with what it inherits."""

import re

from eck_profiles.documents.paths import hide
from eck_profiles.filling import Element, Filling, attribute, hide_elements, local
from eck_profiles.formats.base import Reading
from eck_profiles.formats.ead import keys
from eck_profiles.formats.ead.text import HEADERS, NAMES, below, parts, term_of, text_of, title_of
from eck_profiles.formats.xml import parse_record
from eck_profiles.model.builder import literal, reference
from eck_profiles.model.findings import Finding
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values.dates import date_range, iso_date
from eck_profiles.values.languages import known_language
from eck_profiles.values.links import looks_like_url, record_uri
from eck_profiles.values.media_types import stated_mime_type

_PROSE = {
    **dict.fromkeys(("abstract", "scopecontent", "odd"), "dc:description"),
    **dict.fromkeys(("custodhist", "acqinfo"), "dcterms:provenance"),
    **dict.fromkeys(("subject", "occupation", "function", "title", *NAMES), "dc:subject"),
    "geogname": "dcterms:spatial",
    "genreform": "dc:type",
    "materialspec": "dc:format",
    "relatedmaterial": "dc:relation",
    "altformavail": "dcterms:hasFormat",
}
_PHYSICAL = {"genreform": "dc:type", "physfacet": "dc:format"}
_PHYSICAL |= {"quantity": "", "unittype": ""}  # they make one extent together
_NUMBER = re.compile(r"[\d.,]+")
_GAVE_IT = re.compile(r"\b(source|donor|dnr|depositor|dpt|seller|sll|former owner|fmo)\b")
_FIELDS = {
    "": "did",
    "dc:identifier": "did/unitid",
    "dc:title": "did/unittitle",
    "dc:description": "scopecontent",
    "dc:creator": "did/origination",
    "dc:subject": "controlaccess",
    "dc:language": "did/langmaterial",
    "edm:dataProvider": "did/repository",
    "edm:provider": "did/repository",
    "edm:rights": "userestrict",
    **dict.fromkeys(("edm:isShownAt", "edm:isShownBy", "edm:object", "edm:type"), "dao"),
}


def read(source: SourceRecord, options: RecordOptions) -> Reading:
    unit = parse_record(source)
    if isinstance(unit, Finding):
        return Reading([unit])
    inherited = [each for holder in parts(unit, "inherited") for each in holder]
    headers = [each for each in inherited if local(each.tag) in HEADERS]
    chain = [*(each for each in inherited if each not in headers), unit]
    # Taken before anything is hidden, so that hiding a field changes no key.
    prints = [keys.fingerprint(units) for units in (chain, chain[:-1]) if units]
    findings = hide_elements(unit, source, options)
    drop_internal(unit)
    key = _key(headers, chain, prints[0], options)
    filling = _Unit(source, options, key, _FIELDS)
    filling.findings += findings
    filling.lang = _language_of_description(headers)
    filling.describe(unit)
    filling.inherit(chain, headers)
    if chain[:-1] and (parent := _key(headers, chain[:-1], prints[1], options)):
        filling.add("dcterms:isPartOf", reference(record_uri(options.base_uri, parent)))
    return filling.finish(None, keys.numbers(unit), options.id_from or "did/unitid")


def _key(
    headers: list[Element], chain: list[Element], fingerprint: str, options: RecordOptions
) -> str | None:
    if options.id_from:
        return keys.chosen_key(chain[-1], options.id_from)
    ids = (node for header in headers for node in below(header, "eadid", "recordid"))
    eadid = "".join(map(text_of, ids))
    return keys.default_key(eadid, chain, fingerprint)


def drop_internal(unit: Element) -> None:
    marked = unit.xpath(".//*[@audience]")
    if names := {local(node.tag) for node in marked} - set(HEADERS):
        hide(unit, tuple(f'{name}@audience="internal"' for name in names))


def _language_of_description(headers: list[Element]) -> str | None:
    usages = [each for top in headers for each in below(top, "langusage", "languagedeclaration")]
    codes = {attribute(node, "langcode") for each in usages for node in below(each, "language")}
    return known_language(codes.pop()) if len(codes) == 1 else None


def _gave_it(node: Element) -> bool:
    """Archival systems list donors among the creators and subjects, and mark them only so."""
    marks = (attribute(node, name) for name in ("label", "role", "relator"))
    return bool(_GAVE_IT.search(" ".join(marks).lower()))


class _Unit(Filling):
    lang: str | None = None  # of the description, not of what it describes

    def describe(self, unit: Element) -> None:
        for number in keys.numbers(unit):
            self.say("dc:identifier", number, unit)
        for node in parts(unit):
            name = local(node.tag)
            if name in NAMES and _gave_it(node):
                continue
            if name in _PROSE:
                self._term(_PROSE[name], node)
            elif name == "unittitle":
                is_first = not self.edm.cho.states("dc:title")
                target = "dc:title" if is_first else "dcterms:alternative"
                self.say(target, title_of(node), node, self.lang)
            elif name in ("physdesc", "physdescstructured"):
                self._physical(node)
            elif name in ("dao", "daoloc"):
                self._digital(node)
            elif name == "unitid" and looks_like_url(text_of(node)):
                self.link(text_of(node), node, "edm:isShownAt")
        level = attribute(unit, "otherlevel") or attribute(unit, "level")
        self.say("dc:type", "" if level == "otherlevel" else level, unit)

    def inherit(self, chain: list[Element], headers: list[Element]) -> None:
        """Each of these comes from the nearest unit that states it, this one first."""
        unit = chain[-1]
        for node in _nearest(chain, "origination"):
            for name in below(node, *NAMES) or [node]:
                if not (_gave_it(node) or _gave_it(name)):
                    self._term("dc:creator", name, tagged=False)
        for node in _nearest(chain, "langmaterial"):
            self._languages(node)
        for node in _nearest(chain, "userestrict"):
            self._terms_of_use(node)
        for node in _nearest(chain, "repository"):
            body = next(iter(below(node, "corpname")), node)
            holder = term_of(body) if below(body, "part") else text_of(body, ("address",))
            self.publish("edm:dataProvider", literal(holder, line=self.line(node)))
        dates = [date for title in parts(unit, "unittitle") for date in below(title, "unitdate")]
        for node in [*parts(unit, "unitdate"), *dates]:
            self._date(node)
        for node in parts(unit, "unitdatestructured"):
            self._structured_date(node)
        titles = [
            title_of(node) for each in chain[:-1] for node in list(parts(each, "unittitle"))[:1]
        ]
        self.say("dcterms:isPartOf", " > ".join(filter(None, titles)), unit, self.lang)
        for header in headers:
            self._header(header, is_top=len(chain) == 1)
        if not self.edm.cho.states("dc:title"):  # a volume of a run is often only a date
            own = [text_of(node) for node in parts(unit, "unitdate")]
            self.say("dc:title", ", ".join(filter(None, titles[-1:] + own)), unit, self.lang)

    def _header(self, header: Element, is_top: bool) -> None:
        for node in below(header, "publisher") if not self.options.data_provider else ():
            self.publish("edm:dataProvider", literal(text_of(node), line=self.line(node)))
        for node in below(header, "titleproper")[:1]:
            if is_top and not self.edm.cho.states("dc:title"):
                self._term("dc:title", node)
        for node in below(header, "eadid") if is_top else ():
            self.link(attribute(node, "url"), node, "edm:isShownAt")
        for node in below(header, "representation")[:1] if is_top else ():
            self.link(attribute(node, "href"), node, "edm:isShownAt")

    def _term(self, name: str, node: Element, tagged: bool = True) -> None:
        is_name = local(node.tag) in NAMES or not tagged
        self.say(name, term_of(node), node, None if is_name else self.lang)
        if name != "dc:title":
            uri = attribute(node, "authfilenumber") or attribute(node, "identifier")
            self.refer(name, uri, node)

    def _physical(self, node: Element) -> None:
        amount = " ".join(map(text_of, parts(node, "quantity", "unittype")))
        self.say("dcterms:extent", amount.strip(), node, self.lang)
        for child in node:
            name, text = _PHYSICAL.get(local(child.tag), "dcterms:extent"), text_of(child)
            if name == "dcterms:extent" and _NUMBER.fullmatch(text):
                unit = attribute(child, "unit") or attribute(child, "type")
                self.say(name, f"{text} {unit}".strip(), child, self.lang)
            elif name:
                self._term(name, child)
        own = text_of(node, tuple(local(child.tag) for child in node))
        self.say("dcterms:extent", own.strip(" ,;:"), node, self.lang)

    def _digital(self, node: Element) -> None:
        marks = ("role", "linkrole", "title", "linktitle", "label")
        role = " ".join(attribute(node, name) for name in marks).lower()
        stated = stated_mime_type(attribute(node, "role") or attribute(node, "linkrole"))
        self.link(attribute(node, "href"), node, "edm:object" if "thumb" in role else "", stated)

    def _languages(self, node: Element) -> None:
        named = [attribute(each, "langcode") or text_of(each) for each in below(node, "language")]
        for text in named or re.split(r"\s*[,;]\s*", text_of(node)):
            self.language(text.partition("/")[0].strip(" ."), node)

    def _terms_of_use(self, node: Element) -> None:
        for link in below(node, "extref", "extptr", "ref"):
            self.rights(attribute(link, "href"), link)
        for paragraph in below(node, "p") or [node]:
            self.rights(text_of(paragraph), paragraph, self.lang)

    def _date(self, node: Element) -> None:
        self.say("dcterms:created", text_of(node), node)
        earliest, _, latest = attribute(node, "normal").partition("/")
        self.say("dcterms:created", date_range(iso_date(earliest), iso_date(latest)) or "", node)

    def _structured_date(self, node: Element) -> None:
        def point(holder: Element, name: str) -> str | None:
            return iso_date(next(map(_standard_date, parts(holder, name)), ""))

        for single in below(node, "datesingle"):
            self.say("dcterms:created", _standard_date(single), single)
        for span in below(node, "daterange"):
            dates = date_range(point(span, "fromdate"), point(span, "todate"))
            self.say("dcterms:created", dates or "", span)


def _standard_date(node: Element) -> str:
    return attribute(node, "standarddate") or text_of(node)


def _nearest(chain: list[Element], name: str) -> list[Element]:
    for unit in reversed(chain):
        if found := [node for node in parts(unit, name) if len(node) or text_of(node)]:
            return found
    return []
