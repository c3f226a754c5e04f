"""Writes a corrected value into the museum's own LIDO, and leaves the rest as it is.

The crosswalk does not note which element gave which value, as every record would pay for that.
Converting a changed copy shows it, whatever the options and mapping rules are.
"""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import replace
from typing import NamedTuple

from lxml import etree

from eck_profiles.formats.lido.elements import XML_LANG, Element, text_of
from eck_profiles.model.edm import EdmRecord, Value
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import Outcome, process
from eck_shared.xml import safexml


class Correction(NamedTuple):
    name: str
    old: str
    new: Value


def corrected(
    source: SourceRecord,
    options: RecordOptions,
    current: Outcome,
    corrections: Iterable[Correction],
) -> bytes | None:
    """`current` is the source's outcome without amendments.

    None if a value is not simply an element's text, or the element gives other values too.
    """
    if not current.keeps_lido:
        return None
    lido, options = current.render("lido"), replace(options, hide=())  # they are gone already
    for correction in corrections:
        name, old, new = correction
        goal = _said(current) - {(name, old)} | {(name, new.text)}
        for candidate in _candidates(safexml.parse(lido), correction):
            tried = process(replace(source, data=candidate), options)
            if _said(tried) == goal and _standing(tried) == _standing(current):
                lido, current = candidate, tried
                break
        else:
            return None
    return lido


def still_shows(lido: bytes, corrections: Iterable[Correction], published: EdmRecord) -> bool:
    """Whether the LIDO has an old text anywhere that the EDM no longer has."""
    root = safexml.parse(lido)
    in_lido = [*root.itertext(), *(v for e in root.iter(etree.Element) for v in e.values())]
    resources = (published.cho, published.aggregation, *published.related)
    in_edm = [v.text for each in resources for values in each.properties.values() for v in values]
    shown, allowed = _plain(in_lido), _plain(in_edm)
    old_texts = (_plain([each.old]) for each in corrections)
    return any(text in shown and text not in allowed for text in old_texts)


def _plain(texts: Iterable[str | bytes]) -> str:
    return " ".join(" ".join(map(str, texts)).split()).casefold()


def _candidates(root: Element, correction: Correction) -> Iterator[bytes]:
    """With the new text in all the elements that have the old one, and then in each alone."""
    places = [
        position
        for position, element in enumerate(root.iter(etree.Element))
        if len(element) == 0 and text_of(element) == correction.old
    ]
    choices = [[place] for place in places]
    for chosen in [places, *choices] if len(places) > 1 else choices:
        copy = deepcopy(root)
        elements = list(copy.iter(etree.Element))
        for position in chosen:
            _write_in(elements[position], correction.new)
        yield etree.tostring(copy, encoding="UTF-8", xml_declaration=False)


def _write_in(element: Element, value: Value) -> None:
    element.text = value.text
    stated = (each.get(XML_LANG) for each in (element, *element.iterancestors()))
    if value.lang and value.lang != next(filter(None, stated), None):
        element.set(XML_LANG, value.lang)


def _said(outcome: Outcome) -> set[tuple[str, str]]:
    own = (outcome.edm.cho, outcome.edm.aggregation) if outcome.edm else ()
    return {
        (name, value.text)
        for resource in own
        for name, values in resource.properties.items()
        for value in values
    }


def _standing(outcome: Outcome) -> tuple[str | None, bool | None]:
    return outcome.verdict.id, outcome.verdict.schema_valid
