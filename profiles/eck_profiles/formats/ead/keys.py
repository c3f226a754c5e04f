"""A unit's key. It never comes from a position, which the next accession would shift."""

import re
from hashlib import blake2b

from eck_profiles.documents import Element, attribute, attribute_value, local, parse_path
from eck_profiles.formats.ead.text import below, parts, text_of, value_of
from eck_profiles.model import Value, literal
from eck_profiles.model.texts import NOTHING, origins_of

_MAIN = re.compile(r"main|refcode|call ?n|signat", re.IGNORECASE)
_TECHNICAL = re.compile(r"internal|structure|former|obsolete|aspace_uri|handle", re.IGNORECASE)


def fingerprint(chain: list[Element]) -> str:
    """For a unit without a number: a hash of the titles down to it, its dates and its box."""
    texts = [text_of(node) for unit in chain for node in parts(unit, "unittitle")]
    texts += [text_of(node) for node in parts(chain[-1], "unitdate", "container")]
    texts += [text_of(node) for node in parts(chain[-1], "unitdatestructured")]
    return blake2b("\n".join(texts).encode(), digest_size=6).hexdigest()


def numbers(unit: Element) -> list[Value]:
    """The reference codes that readers cite, the main one first."""
    labelled = [
        (attribute(node, "label") + attribute(node, "type"), value_of(node))
        for node in parts(unit, "unitid")
    ]
    labelled.sort(key=lambda pair: not _MAIN.search(pair[0]))
    return [value for label, value in labelled if value.text and not _TECHNICAL.search(label)]


def default_key(headers: list[Element], chain: list[Element], fingerprint: str) -> Value:
    """The finding aid's id, then the numbers down to the unit, as numbers recur in each series."""
    ids = [value_of(node) for header in headers for node in below(header, "eadid", "recordid")]
    stem = literal("".join(value.text for value in ids), None, *origins_of(ids))
    if local(chain[0].tag) == "archdesc":
        stem, chain = stem if stem.text else next(iter(numbers(chain[0])), NOTHING), chain[1:]
    if not (stem.text and chain):
        return stem
    if own := numbers(chain[-1])[:1]:
        above = [found[0] for found in map(numbers, chain[:-1]) if found]
        steps = [stem, *(each for each in above if not own[0].text.startswith(each.text)), *own]
    else:
        written = attribute_value(chain[-1], "id")
        steps = [stem, written if written.text else Value(fingerprint)]
    return literal("/".join(step.text for step in steps), None, *origins_of(steps))


def chosen_key(unit: Element, id_from: str) -> Value:
    """`--id-from` names an attribute of the unit, or an element of its description."""
    path = parse_path(id_from)
    nodes = list(filter(path.steps[-1].matches, parts(unit))) if path and path.steps else []
    found = [
        attribute_value(n, path.attribute) if path and path.attribute else value_of(n)
        for n in nodes
    ]
    found.append(attribute_value(unit, id_from.lstrip("/@").lower()))
    return next((value for value in found if value.text), NOTHING)
