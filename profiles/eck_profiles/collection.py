"""Faults that only show when records are compared with each other."""

import re
from collections.abc import Mapping, Sequence

from eck_profiles.findings import Finding, Level, Place, cause
from eck_profiles.verdict import Verdict

Identifiers = Mapping[str, Sequence[str]]

ID_CLASH = cause(
    "id-clash",
    Level.ERROR,
    "Two different records have the same id. The first one stands.",
    "Give each object an id of its own, or take the id from another field with --id-from.",
    option="--id-from",
)
EUROPEANA_ID_CLASH = cause(
    "europeana-id-clash",
    Level.ERROR,
    "Europeana would give two records the same id, and keep only one of them.",
    "Change one of the two ids so that they differ in a letter (A to Z) or a digit. "
    "Europeana turns every other character into an underscore.",
)

_LIDO_KEYS = ("lidoRecID", "recordID", "objectPublishedID")


def two_objects(a: Identifiers, b: Identifiers) -> bool:
    """Whether two records with one key describe two objects, going by their other identifiers."""
    agreements = [not set(a[kind]).isdisjoint(b[kind]) for kind in a if a[kind] and b.get(kind)]
    agreeing_besides_key = max(agreements.count(True) - 1, 0)
    return agreements.count(False) > agreeing_besides_key


def id_clash(
    verdict: Verdict, first_file: str, first_line: int, first_identifiers: Identifiers
) -> Finding:
    message = (
        f"The id {verdict.id!r} already belongs to a different record "
        f"({first_file}, line {first_line}), which stands."
    )
    kinds = _LIDO_KEYS if verdict.format == "lido" else verdict.identifiers
    fix = "Give each object an id of its own. If both describe one object, export only one."
    for kind in kinds:
        ours, theirs = verdict.identifiers.get(kind), first_identifiers.get(kind)
        if ours and theirs and ours[0] != theirs[0] and verdict.format != "edm":
            fix = f"Use --id-from {kind}, which tells them apart, or give each an id of its own."
            break
    return ID_CLASH(message, Place(line=verdict.line), fix=fix)


def europeana_id(about: str) -> str:
    """The local part of the id that Europeana makes from a ProvidedCHO's `rdf:about`."""
    return re.sub(r"[^A-Za-z0-9_]", "_", re.sub(r"\Ahttp://[^/]+/", "", about))


def europeana_id_clash(verdict: Verdict, other_id: str) -> Finding:
    shared = europeana_id(verdict.about or "")
    message = f"Europeana would turn both {verdict.id!r} and {other_id!r} into the id {shared!r}."
    return EUROPEANA_ID_CLASH(message, Place(line=verdict.line))
