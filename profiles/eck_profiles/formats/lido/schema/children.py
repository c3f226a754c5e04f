"""What is wrong with the children of one element, judged by their names.

An export repeats the same few patterns, so the answers are cached.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from eck_profiles.formats.lido.schema import causes
from eck_profiles.formats.lido.schema.table import LATEST, WILDCARDS, Element, elements
from eck_profiles.model.findings import Finding

_WILDCARD_NAMES = {namespace: name for name, namespace in WILDCARDS.items()}
_MEANT_FOR_TEXT = ("term", "appellationValue", "descriptiveNoteValue", "linkResource")


class Declared(NamedTuple):
    version: str
    namespace: str  # the record's own; if it is not LIDO's, that is reported once


class Children(NamedTuple):
    meant: tuple[Element | None, ...]  # what each child is, or was meant to be
    faults: tuple[tuple[int | None, Finding], ...]  # by the child's position; None for the parent


def split_name(tag: str) -> tuple[str, str]:
    namespace, _, name = tag.rpartition("}")
    return namespace[1:], name


def respelt(name: str, names: Iterable[str]) -> str | None:
    """The name that was probably meant."""
    slack = 1 + len(name) // 8  # a much longer or shorter name is another word, not a slip
    by_lower_case = {
        known.lower(): known for known in names if abs(len(known) - len(name)) <= slack
    }
    close = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.8)
    return by_lower_case[close[0]] if close else None


@lru_cache(maxsize=2048)
def read_children(
    parent: Element, tags: tuple[str, ...], has_text: bool, declared: Declared
) -> Children:
    identified = [_identify(parent, tag, declared) for tag in tags]
    faults: list[tuple[int | None, Finding]] = [
        (position, fault) for position, (_, found) in enumerate(identified) for fault in found
    ]
    placed = {at: name for at, (name, _) in enumerate(identified) if name in parent.children}
    repeats = _repeats(parent, placed)
    faults += [(position, _repeated(parent, name)) for name, position in repeats.items()]
    faults += _order_faults(parent, placed, repeats)
    accounted_for = set(placed.values())
    if has_text and not parent.holds_text:
        home = _home_for_text(parent)
        fix = home and f"Put the text in {home}, inside {parent.name}."
        message = f"{parent.name} holds loose text, where only elements may stand."
        faults.append((None, causes.LOOSE_TEXT(message, fix=fix)))
        accounted_for.add(home or "")
    faults += [
        (None, causes.MISSING(f"{name} is missing from {parent.name}.", fix=_add(parent, name)))
        for name, child in parent.children.items()
        if child.required and name not in accounted_for
    ]
    known = elements(declared.version)
    return Children(tuple(known.get(name) for name, _ in identified), tuple(faults))


@lru_cache(maxsize=2048)
def _identify(parent: Element, tag: str, declared: Declared) -> tuple[str, tuple[Finding, ...]]:
    """The table's name for a child (empty if there is none), and the faults of name and place."""
    namespace, written = split_name(tag)
    name = _WILDCARD_NAMES.get(namespace, written)
    if name not in parent.children and name in elements(LATEST)[parent.name].children:
        return "", (too_new(f"{written} in {parent.name}"),)
    if not parent.children:
        return "", (causes.MARKUP(f"{parent.name} may hold only text, not other elements."),)
    if name in WILDCARDS and name in parent.children:
        return name, ()
    if namespace != declared.namespace:
        if written in parent.children:
            return written, (causes.NO_NAMESPACE(f"{written} is not in the record's namespace."),)
        return "", (causes.UNKNOWN(f"{written} in {parent.name} is not a LIDO element."),)

    known = elements(LATEST)
    meant = name if name in known else respelt(name, parent.children) or respelt(name, known)
    if meant is None:
        return "", (causes.UNKNOWN(f"LIDO has no element {name} (found in {parent.name})."),)
    faults = [causes.MISSPELT(f"{name} should be spelt {meant}.")] if meant != name else []
    if meant not in parent.children:
        faults.append(_misplaced(meant, parent))
    return meant, tuple(faults)


def too_new(what: str) -> Finding:
    return causes.VERSION(f"{what} needs LIDO 1.1, but the file declares LIDO 1.0.")


def _misplaced(name: str, parent: Element) -> Finding:
    homes = [home.name for home in elements(LATEST).values() if name in home.children]
    skipped = [home for home in homes if home in parent.children]
    if len(skipped) == 1:  # a wrapper was left out: the same message for all that belongs in it
        message = f"{parent.name} holds elements that belong one level down, in {skipped[0]}."
        return causes.MISPLACED(message, fix=f"Put {name} inside {skipped[0]}.")
    homes = skipped or homes
    if not 0 < len(homes) <= 3:
        fix = f"Move or remove it. {parent.name} holds: {_listed(parent)}."
        return causes.MISPLACED(f"{name} does not belong in {parent.name}.", fix=fix)
    home = " or ".join(homes)
    message = f"{name} belongs in {home}, not directly in {parent.name}."
    return causes.MISPLACED(message, fix=f"Move it into {home}.")


def _repeats(parent: Element, placed: dict[int, str]) -> dict[str, int]:
    """Where each child that may occur only once occurs for the second time."""
    seen: set[str] = set()
    repeats: dict[str, int] = {}
    for position, name in placed.items():
        if name in seen and not parent.children[name].repeatable:
            repeats.setdefault(name, position)
        seen.add(name)
    return repeats


def _repeated(parent: Element, name: str) -> Finding:
    latest = elements(LATEST)
    if latest[parent.name].children[name].repeatable:
        return too_new(f"More than one {name} in {parent.name}")
    uses = [home.children[parent.name] for home in latest.values() if parent.name in home.children]
    can_split = uses and all(use.repeatable for use in uses) and not name.endswith("Wrap")
    fix = f"Give each {name} its own {parent.name}." if can_split else "Merge them, or keep one."
    return causes.REPEATED(f"{parent.name} may hold only one {_shown(name)}.", fix=fix)


def _order_faults(
    parent: Element, placed: dict[int, str], repeats: dict[str, int]
) -> Iterator[tuple[int, Finding]]:
    """The fewest children that would have to move. Repeats have a fault of their own."""
    ranks = {at: parent.children[name].order for at, name in placed.items() if name not in repeats}
    staying = _longest_ordered_run(ranks)
    moving = {placed[position]: position for position in sorted(ranks.keys() - staying)[::-1]}
    fix = f"In {parent.name} the order is: {_listed(parent)}."
    for name, position in moving.items():
        ahead = [at for at in staying if at < position and ranks[at] > ranks[position]]
        behind = [at for at in staying if at > position and ranks[at] < ranks[position]]
        side, other = ("before", min(ahead)) if ahead else ("after", max(behind))
        message = f"{_shown(name)} must come {side} {_shown(placed[other])}."
        yield position, causes.OUT_OF_ORDER(message, fix=fix)


def _longest_ordered_run(ranks: dict[int, int]) -> set[int]:
    """The positions of a longest subsequence whose ranks never fall (patience sorting)."""
    ends: list[int] = []
    previous: dict[int, int | None] = {}
    for position, rank in ranks.items():
        length = bisect_right(ends, rank, key=ranks.__getitem__)
        previous[position] = ends[length - 1] if length else None
        ends[length : length + 1] = [position]
    run: set[int] = set()
    link = ends[-1] if ends else None
    while link is not None:
        run.add(link)
        link = previous[link]
    return run


def _home_for_text(parent: Element) -> str | None:
    for name in parent.children:
        if name in _MEANT_FOR_TEXT or (name.startswith("display") and not name.endswith("Wrap")):
            return name
    return None


def _add(parent: Element, name: str) -> str:
    return f"Add {name} ({elements(LATEST)[name].label.lower()}) to {parent.name}."


def _listed(parent: Element) -> str:
    return ", ".join(map(_shown, parent.children))


def _shown(name: str) -> str:
    return name.replace(":any", ":*")
