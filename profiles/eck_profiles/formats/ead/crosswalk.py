"""One unit of a finding aid to EDM, with what it inherits from the units above it."""

import re
from collections.abc import Callable

from eck_profiles.documents import Element, attribute, attribute_value, local
from eck_profiles.formats.ead import keys
from eck_profiles.formats.ead.text import (
    NAMES,
    below,
    origin_of,
    parts,
    term_of,
    text_of,
    title_of,
    value_of,
)
from eck_profiles.model import Node, RecordBuilder, Value
from eck_profiles.model.licences import add_terms, add_terms_of_metadata
from eck_profiles.values.dates import date_range, iso_date
from eck_profiles.values.languages import known_language
from eck_profiles.values.links import looks_like_url
from eck_profiles.values.media_types import stated_mime_type
from eck_profiles.values.rights_wordings import names_metadata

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


def convert(builder: RecordBuilder, chain: list[Element], headers: list[Element]) -> None:
    """`chain` is the unit, after those above it."""
    builder.lang = _language_of_description(headers)
    unit = _Unit(builder)
    unit.describe(chain[-1])
    unit.inherit(chain, headers)


def _language_of_description(headers: list[Element]) -> str | None:
    usages = [each for top in headers for each in below(top, "langusage", "languagedeclaration")]
    codes = {attribute(node, "langcode") for each in usages for node in below(each, "language")}
    return known_language(codes.pop()) if len(codes) == 1 else None


def _is_for_description(terms: Element) -> bool:
    """The German profile licenses the description as `type="ead"`, and the files as "dao"."""
    kind = attribute(terms, "type") or attribute(terms, "localtype")
    heads = (text_of(head) for head in parts(terms, "head"))
    return kind.lower() == "ead" or any(map(names_metadata, (kind, *heads)))


def _gave_it(node: Element) -> bool:
    """Archival systems list donors among the creators and subjects, and mark them only so."""
    marks = (attribute(node, name) for name in ("label", "role", "relator"))
    return bool(_GAVE_IT.search(" ".join(marks).lower()))


class _Unit:
    def __init__(self, builder: RecordBuilder) -> None:
        self.builder, self.lang = builder, builder.lang

    def describe(self, unit: Element) -> None:
        for number in keys.numbers(unit):
            self.builder.add("dc:identifier", number.text, [unit, *number.origins])
        for node in parts(unit):
            name = local(node.tag)
            if name in NAMES and _gave_it(node):
                continue
            if name in _PROSE:
                self._term(_PROSE[name], node)
            elif name == "unittitle":
                is_first = not self.builder.edm.cho.states("dc:title")
                target = "dc:title" if is_first else "dcterms:alternative"
                self.builder.add(target, title_of(node), origin_of(node), self.lang)
            elif name in ("physdesc", "physdescstructured"):
                self._physical(node)
            elif name in ("dao", "daoloc"):
                self._digital(node)
            elif name == "unitid" and looks_like_url(text_of(node)):
                self.builder.add_link(text_of(node), node, "edm:isShownAt")
        level = attribute_value(unit, "otherlevel", "level")
        if level.text not in ("", "otherlevel"):
            self.builder.add_value("dc:type", level)

    def inherit(self, chain: list[Element], headers: list[Element]) -> None:
        """Each of these comes from the nearest unit that states it, this one first."""
        unit = chain[-1]
        for node in _nearest(chain, "origination"):
            for name in below(node, *NAMES) or [node]:
                if not (_gave_it(node) or _gave_it(name)):
                    self._term("dc:creator", name, tagged=False)
        for node in _nearest(chain, "langmaterial"):
            self._languages(node)
        for node in _nearest(chain, "userestrict", lambda node: not _is_for_description(node)):
            add_terms(self.builder, self._terms(node))
        for node in _nearest(chain, "userestrict", _is_for_description):
            add_terms_of_metadata(self.builder, self._terms(node))
        for node in _nearest(chain, "repository"):
            body = next(iter(below(node, "corpname")), node)
            holder = term_of(body) if below(body, "part") else text_of(body, ("address",))
            self.builder.add("edm:dataProvider", holder, [node, *origin_of(body, ("address",))])
        dates = [date for title in parts(unit, "unittitle") for date in below(title, "unitdate")]
        for node in [*parts(unit, "unitdate"), *dates]:
            self._date(node)
        for node in parts(unit, "unitdatestructured"):
            self._structured_date(node)
        above = [node for each in chain[:-1] for node in list(parts(each, "unittitle"))[:1]]
        titles = list(map(title_of, above))
        self.builder.add(
            "dcterms:isPartOf", " > ".join(filter(None, titles)), [unit, *above], self.lang
        )
        for header in headers:
            self._header(header, is_top=len(chain) == 1)
        if not self.builder.edm.cho.states("dc:title"):  # a volume of a run is often only a date
            own = list(parts(unit, "unitdate"))
            title = ", ".join(filter(None, [*titles[-1:], *map(text_of, own)]))
            self.builder.add("dc:title", title, [unit, *above[-1:], *own], self.lang)

    def _header(self, header: Element, is_top: bool) -> None:
        for node in below(header, "publisher") if not self.builder.options.data_provider else ():
            self.builder.add("edm:dataProvider", text_of(node), node)
        for node in below(header, "titleproper")[:1]:
            if is_top and not self.builder.edm.cho.states("dc:title"):
                self._term("dc:title", node)
        for node in below(header, "eadid") if is_top else ():
            self.builder.add_link(*_attribute(node, "url"), "edm:isShownAt")
        for node in below(header, "representation")[:1] if is_top else ():
            self.builder.add_link(*_attribute(node, "href"), "edm:isShownAt")

    def _term(self, name: str, node: Element, tagged: bool = True) -> None:
        is_name = local(node.tag) in NAMES or not tagged
        self.builder.add(name, term_of(node), origin_of(node), None if is_name else self.lang)
        if name != "dc:title":
            self.builder.add_reference(name, *_attribute(node, "authfilenumber", "identifier"))

    def _physical(self, node: Element) -> None:
        amount = list(parts(node, "quantity", "unittype"))
        text = " ".join(map(text_of, amount)).strip()
        self.builder.add("dcterms:extent", text, [node, *amount], self.lang)
        for child in node:
            name, text = _PHYSICAL.get(local(child.tag), "dcterms:extent"), text_of(child)
            if name == "dcterms:extent" and _NUMBER.fullmatch(text):
                unit, origin = _attribute(child, "unit", "type")
                self.builder.add(name, f"{text} {unit}".strip(), [child, *origin], self.lang)
            elif name:
                self._term(name, child)
        own = text_of(node, tuple(local(child.tag) for child in node))
        self.builder.add("dcterms:extent", own.strip(" ,;:"), node, self.lang)

    def _digital(self, node: Element) -> None:
        marks = ("role", "linkrole", "title", "linktitle", "label")
        role = " ".join(attribute(node, name) for name in marks).lower()
        stated = stated_mime_type(attribute(node, "role") or attribute(node, "linkrole"))
        self.builder.add_link(
            *_attribute(node, "href"), "edm:object" if "thumb" in role else "", stated
        )

    def _languages(self, node: Element) -> None:
        named = [_attribute(each, "langcode", or_text=True) for each in below(node, "language")]
        listed = re.split(r"\s*[,;]\s*", text_of(node))
        for text, origin in named or [(text, origin_of(node)) for text in listed]:
            self.builder.add_language(text.partition("/")[0].strip(" ."), [node, *origin])

    def _terms(self, node: Element) -> list[Value]:
        links = [attribute_value(link, "href") for link in below(node, "extref", "extptr", "ref")]
        texts = [value_of(paragraph) for paragraph in below(node, "p") or [node]]
        return [*links, *(value._replace(lang=self.lang) for value in texts)]

    def _date(self, node: Element) -> None:
        self.builder.add("dcterms:created", text_of(node), node)
        normal, origin = _attribute(node, "normal")
        earliest, _, latest = normal.partition("/")
        self.builder.add(
            "dcterms:created", date_range(iso_date(earliest), iso_date(latest)) or "", origin
        )

    def _structured_date(self, node: Element) -> None:
        for single in below(node, "datesingle"):
            self.builder.add("dcterms:created", *_attribute(single, "standarddate", or_text=True))
        for span in below(node, "daterange"):
            (earliest, start), (latest, end) = (_point(span, n) for n in ("fromdate", "todate"))
            dates = date_range(iso_date(earliest), iso_date(latest))
            self.builder.add("dcterms:created", dates or "", [span, *start, *end])


def _point(span: Element, name: str) -> tuple[str, list[Node]]:
    found = (_attribute(node, "standarddate", or_text=True) for node in parts(span, name))
    return next(found, ("", []))


def _attribute(node: Element, *names: str, or_text: bool = False) -> tuple[str, list[Node]]:
    """The text of the first of these attributes, and its origin."""
    value = attribute_value(node, *names)
    return (text_of(node), [node]) if or_text and not value.text else (value.text, [*value.origins])


def _nearest(
    chain: list[Element], name: str, fits: Callable[[Element], bool] = lambda _: True
) -> list[Element]:
    for unit in reversed(chain):
        if found := [
            node for node in filter(fits, parts(unit, name)) if len(node) or text_of(node)
        ]:
            return found
    return []
