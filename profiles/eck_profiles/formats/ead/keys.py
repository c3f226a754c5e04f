"""A unit's key. It never comes from a position, which the next accession would shift."""

import re
from hashlib import blake2b

from eck_profiles.documents.paths import parse_path
from eck_profiles.filling import Element, attribute, local
from eck_profiles.formats.ead.text import parts, text_of

_MAIN = re.compile(r"main|refcode|call ?n|signat", re.IGNORECASE)
_TECHNICAL = re.compile(r"internal|structure|former|obsolete|aspace_uri|handle", re.IGNORECASE)


def fingerprint(chain: list[Element]) -> str:
    """For a unit without a number: what the units down to it are called."""
    texts = [text_of(node) for unit in chain for node in parts(unit, "unittitle")]
    texts += [text_of(node) for node in parts(chain[-1], "unitdate", "container")]
    texts += [text_of(node) for node in parts(chain[-1], "unitdatestructured")]
    return blake2b("\n".join(texts).encode(), digest_size=6).hexdigest()


def numbers(unit: Element) -> list[str]:
    """The reference codes that readers cite, the main one first."""
    labelled = [
        (attribute(node, "label") + attribute(node, "type"), text_of(node))
        for node in parts(unit, "unitid")
    ]
    labelled.sort(key=lambda pair: not _MAIN.search(pair[0]))
    return [text for label, text in labelled if text and not _TECHNICAL.search(label)]


def default_key(eadid: str, chain: list[Element], otherwise: str) -> str | None:
    """The finding aid's id, then the numbers down to the unit, as numbers recur in each series."""
    top, *components = chain if local(chain[0].tag) == "archdesc" else [None, *chain]
    stem = eadid or (next(iter(numbers(top)), "") if top is not None else "")
    if not (stem and components):
        return stem or None
    *above, unit = (each for each in components if each is not None)
    own = next(iter(numbers(unit)), "")
    if not own:
        return f"{stem}/{attribute(unit, 'id') or otherwise}"
    steps = [found[0] for found in map(numbers, above) if found and not own.startswith(found[0])]
    return "/".join([stem, *steps, own])


def chosen_key(unit: Element, id_from: str) -> str | None:
    """`--id-from` names an attribute of the unit, or an element of its description."""
    step = (parse_path(id_from) or (None,))[-1]
    found = [text_of(node) for node in parts(unit) if step and step.matches(node)]
    return next(filter(None, [*found, attribute(unit, id_from.lstrip("/@").lower())]), None)
