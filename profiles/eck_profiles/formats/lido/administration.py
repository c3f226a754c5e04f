"""Who provides the record, where its page is, and the rights in the object and its files."""

import re
from dataclasses import dataclass, field

from eck_profiles.documents import Element
from eck_profiles.formats.lido import entities
from eck_profiles.formats.lido.elements import (
    FORMAT,
    TYPE,
    address_in,
    collect,
    leave_out,
    name_of,
    text_of,
)
from eck_profiles.formats.lido.terms import plain
from eck_profiles.model import RecordBuilder, Value, literal, reference
from eck_profiles.model.decisions import decided
from eck_profiles.model.licences import add_terms_of_metadata
from eck_profiles.values import rights
from eck_profiles.values.links import looks_like_url, web_url

_FOR_MACHINES = re.compile("xml|json|rdf|oai", re.IGNORECASE)
_INTERMEDIARIES = ("europeana:intermediateprovider", "intermediateprovider", "distributor")


@dataclass(slots=True)
class Rights:
    """What the rights elements of one object or one file say."""

    uris: list[Value] = field(default_factory=list)
    words: list[Value] = field(default_factory=list)  # statements that come without a URI
    credits: list[Value] = field(default_factory=list)

    def statement(self) -> Value | None:
        """The URI for `edm:rights`: of those that Europeana accepts, the least open."""
        accepted = [uri for uri in self.uris if rights.is_accepted(uri.text)] or self.uris[:1]
        return max(accepted, key=lambda uri: len(rights.conditions(uri.text)), default=None)


def read_rights(builder: RecordBuilder, element: Element, found: Rights) -> None:
    credits: list[Value] = []
    holders: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "rightsType":
                _rights_type(builder, child, found)
            case "creditLine":
                collect(builder, child, credits)
            case "rightsHolder":
                holders += entities.legal_body_names(builder, child)
    found.credits += credits or holders


def _rights_type(builder: RecordBuilder, element: Element, found: Rights) -> None:
    terms = entities.terms_of(element)
    uris = [(web_url(rights.repair(text)), node) for text, node in terms if looks_like_url(text)]
    # A LIDO term such as "copyright" names a kind of right, and is no statement about reuse.
    stated = [(uri, node) for uri, node in uris if uri and "terminology.lido-schema.org" not in uri]
    # The other terms name the same statement, and must not outlive a correction of it.
    nodes = [node for _, node in terms]
    words = (
        reference(text, element, node, *nodes)
        for text, node in terms
        if text and "lido-schema" not in text
    )
    if stated:
        found.uris += [reference(uri, element, node, *nodes) for uri, node in stated]
    elif builder.options.rights_map and (
        mapped := [each for each in words if decided(each, builder.options)]
    ):
        found.uris += mapped  # the decision is put in with those on statements
    elif labels := entities.concept(builder, element).labels:
        found.words += labels
    elif not uris:
        found.words += [literal(text, builder.lang, element, node) for text, node in terms if text]


def work_rights(builder: RecordBuilder, sets: list[tuple[Element, str | None]]) -> Rights:
    found = Rights()
    for element, builder.lang in sets:
        read_rights(builder, element, found)
    links = [uri for uri in found.uris if looks_like_url(uri.text)]
    builder.add_all("dc:rights", (*found.credits, *found.words, *links))
    # A decided wording also bears on files that have only a credit line.
    decided_words = (each for each in found.uris if each not in links)
    builder.rights_words += [literal(each.text, None, *each.origins) for each in decided_words]
    return found


def record_rights(builder: RecordBuilder, element: Element) -> None:
    """The licence of the description. It is labelled, so that nobody takes it for the media's."""
    found = Rights()
    read_rights(builder, element, found)
    add_terms_of_metadata(builder, [*found.uris, *found.words, *found.credits])


def providers(builder: RecordBuilder, sources: list[tuple[Element, str | None]]) -> None:
    aggregation = builder.edm.aggregation
    names: list[Value] = []
    builder.lang = None  # an institution's name is not in the language of the record around it
    for element, _ in sources:
        kind = plain(element.get(TYPE))
        found = entities.legal_body_names(builder, element)[:1]
        if kind == "europeana:dataprovider" and found:
            aggregation.properties.setdefault("edm:dataProvider", found)
        elif kind in _INTERMEDIARIES and found and len(sources) > 1:
            aggregation.add("edm:intermediateProvider", found[0])
        else:
            names += found
    if names:
        aggregation.properties.setdefault("edm:dataProvider", names[:1])


def landing_page(builder: RecordBuilder, sets: list[tuple[Element, str | None]]) -> None:
    """`edm:isShownAt` is the first link to a page for people, else the first of all."""
    links: list[tuple[bool, Value]] = []
    for element, _ in sets:
        for child in element[:]:
            if name_of(child.tag) == "recordInfoLink" and (text := text_of(child)):
                if url := address_in(builder, text, child):
                    is_data = bool(_FOR_MACHINES.search(child.get(FORMAT) or ""))
                    links.append((is_data, reference(url, child)))
                else:
                    leave_out(builder, text, child)
    if links:
        builder.edm.aggregation.add("edm:isShownAt", min(links, key=lambda link: link[0])[1])
