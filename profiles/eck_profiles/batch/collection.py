"""Faults that only show when records are compared with each other."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from eck_profiles.batch.media_files import MediaFiles
from eck_profiles.formats import registry
from eck_profiles.model import Verdict
from eck_profiles.model.attachment import ENTITY
from eck_profiles.model.findings import (
    Finding,
    Level,
    Place,
    error_cause,
    note_cause,
    warning_cause,
)
from eck_shared.scratch import ScratchMap

Identifiers = Mapping[str, Sequence[str]]

ID_CLASH = error_cause(
    "id-clash",
    "Two different records have the same id. The first one stands.",
    "Give each object an id of its own, or take the id from another field with --id-from.",
    option="--id-from",
)
EUROPEANA_ID_CLASH = error_cause(
    "europeana-id-clash",
    "Europeana would give two records the same id, and keep only one of them.",
    "Change one of the two ids so that they differ in a letter (A to Z) or a digit. "
    "Europeana turns every other character into an underscore.",
)
REPEAT = note_cause(
    "record-repeated",
    "The very same record came before. It is used once.",
    "Nothing needs mending, unless the export was meant to hold another record here.",
)
REPEATED_TITLE = warning_cause(
    "title-repeated",
    "An earlier record has the same title (Europeana's problem pattern P1).",
    "Add what sets the object apart, such as its subject, place or date.",
)


def two_objects(a: Identifiers, b: Identifiers) -> bool:
    """Whether two records with one key describe two objects, going by their other identifiers."""
    if a.get(ENTITY) and a.get(ENTITY) == b.get(ENTITY):
        return False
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
    kinds = registry.formats()[verdict.format].id_fields or verdict.identifiers
    fix = "Give each object an id of its own. If both describe one object, export only one."
    for kind in kinds:
        ours, theirs = verdict.identifiers.get(kind), first_identifiers.get(kind)
        if ours and theirs and ours[0] != theirs[0]:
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


def compared_titles(verdict: Verdict) -> dict[str, str]:
    """The record's titles, by the form in which Europeana compares them."""
    return {title[:255].upper(): title for title in verdict.titles if title.strip()}


def repeated_title(verdict: Verdict, title: str, other_id: str) -> Finding:
    message = f"The title {title[:50]!r} is also that of {other_id!r}."
    return REPEATED_TITLE(message, Place(line=verdict.line))


class CollectionChecks:
    """Compares each verdict of a run with those before it, and with the run's media files."""

    def __init__(self, media_files: Iterable[str] = ()) -> None:
        self._firsts: ScratchMap[tuple[str, str, int, Identifiers]] = ScratchMap()
        self._europeana_ids: ScratchMap[str] = ScratchMap()
        self._titles: ScratchMap[str] = ScratchMap()
        self._media = MediaFiles(media_files)

    def check(self, verdict: Verdict, to_be_written: bool = True) -> bool:
        """Add findings to the verdict. False if its id is taken, so that it must not be written.

        Metis judges each EDM record alone. So where such a record is only checked, a clash of
        ids is a warning.
        """
        self._media.check(verdict)
        if verdict.id is None:
            return True
        is_alone = registry.formats()[verdict.format].is_edm and not to_be_written
        level = Level.WARNING if is_alone else Level.ERROR
        ours = verdict.digest, verdict.file, verdict.line, verdict.identifiers
        if first := self._firsts.put_if_absent(verdict.id, ours):
            digest, file, line, identifiers = first
            if digest == verdict.digest:
                message = f"The very same record is in {file}, line {line}. It is used once."
                verdict.findings.append(REPEAT(message, Place(line=verdict.line)))
            else:
                clash = id_clash(verdict, file, line, identifiers)
                verdict.findings.append(clash._replace(level=level))
            return False
        # A rejected record will not reach Europeana.
        about = verdict.about if verdict.accepted else None
        if about and (other := self._europeana_ids.put_if_absent(europeana_id(about), verdict.id)):
            verdict.findings.append(europeana_id_clash(verdict, other)._replace(level=level))
        for compared, title in compared_titles(verdict).items():
            if other := self._titles.put_if_absent(compared, verdict.id):
                verdict.findings.append(repeated_title(verdict, title, other))
        return True

    def unused_media(self) -> Iterator[Verdict]:
        return self._media.unused()
