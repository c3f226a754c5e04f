"""Faults that only show when records are compared with each other."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from unicodedata import normalize
from urllib.parse import unquote

from eck_profiles.findings import Finding, Level, Place, cause
from eck_profiles.verdict import Verdict
from eck_shared.scratch import ScratchMap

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
REPEAT = cause(
    "record-repeated",
    Level.NOTE,
    "The very same record came before. It is used once.",
    "Nothing needs mending, unless the export was meant to hold another record here.",
)
REPEATED_TITLE = cause(
    "title-repeated",
    Level.WARNING,
    "An earlier record has the same title (Europeana's problem pattern P1).",
    "Add what sets the object apart, such as its subject, place or date.",
)
MEDIA_MISSING = cause(
    "media-file-missing",
    Level.WARNING,
    "The record names a media file that did not come with it.",
    "Add the file to the zip or folder, or correct its name in the record.",
)
MEDIA_UNUSED = cause(
    "media-file-unused",
    Level.WARNING,
    "No record names this media file.",
    "Name the file in the record of its object, or leave it out.",
)

# The format of a verdict on a media file, which is not counted as a record.
MEDIA = "media"

_WEB_LINK = re.compile(r"https?://", re.IGNORECASE)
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


def compared_titles(verdict: Verdict) -> dict[str, str]:
    """The record's titles, by the form in which Europeana compares them."""
    return {title[:255].upper(): title for title in verdict.titles if title.strip()}


def repeated_title(verdict: Verdict, title: str, other_id: str) -> Finding:
    message = f"The title {title[:50]!r} is also that of {other_id!r}."
    return REPEATED_TITLE(message, Place(line=verdict.line))


class CollectionChecks:
    """Compares each verdict of a run with those before it.

    `media_files` are those that came with the records, from `intake.list_media`. To resume a
    run, check its earlier verdicts again, as the record function gave them.
    """

    def __init__(self, media_files: Iterable[str] = ()) -> None:
        self._firsts: ScratchMap[tuple[str, str, int, Identifiers]] = ScratchMap()
        self._europeana_ids: ScratchMap[str] = ScratchMap()
        self._titles: ScratchMap[str] = ScratchMap()
        self._media_files: ScratchMap[str] = ScratchMap()
        self._media_named: ScratchMap[bool] = ScratchMap()
        self._has_media = False
        for file in media_files:
            self._media_files.claim(_base_name(file), file)
            self._has_media = True

    def check(self, verdict: Verdict) -> bool:
        """Add findings to the verdict. False if its id is taken, so that it must not be written."""
        self._check_media(verdict)
        if verdict.id is None:
            return True
        ours = verdict.digest, verdict.file, verdict.line, verdict.identifiers
        if first := self._firsts.claim(verdict.id, ours):
            digest, file, line, identifiers = first
            if digest == verdict.digest:
                message = f"The very same record is in {file}, line {line}. It is used once."
                verdict.findings.append(REPEAT(message, Place(line=verdict.line)))
            else:
                verdict.findings.append(id_clash(verdict, file, line, identifiers))
            return False
        self._check_europeana_id(verdict, verdict.id)
        self._check_titles(verdict, verdict.id)
        return True

    def unused_media(self) -> Iterator[Verdict]:
        """After the last record: a verdict on each media file that none of them named."""
        for name, file in self._media_files.items():
            if not self._media_named.get(name):
                finding = MEDIA_UNUSED(f"No record names the media file {file}.")
                yield Verdict(None, file, 1, MEDIA, None, [finding])

    def _check_europeana_id(self, verdict: Verdict, key: str) -> None:
        if not verdict.about or not verdict.accepted:
            return  # it will not reach Europeana
        if other := self._europeana_ids.claim(europeana_id(verdict.about), key):
            verdict.findings.append(europeana_id_clash(verdict, other))

    def _check_titles(self, verdict: Verdict, key: str) -> None:
        for compared, title in compared_titles(verdict).items():
            if other := self._titles.claim(compared, key):
                verdict.findings.append(repeated_title(verdict, title, other))

    def _check_media(self, verdict: Verdict) -> None:
        if not self._has_media and ".zip/" not in verdict.file.lower():
            return
        for link in dict.fromkeys(verdict.media):
            names = {_base_name(link), _base_name(unquote(link.partition("?")[0]))}
            present = list(filter(self._media_files.get, names))
            for name in present:
                self._media_named.claim(name, True)
            if not present and not _WEB_LINK.match(link):
                message = f"The media file {link!r} did not come with the record."
                verdict.findings.append(MEDIA_MISSING(message, Place(line=verdict.line)))


def _base_name(path: str) -> str:
    """Records keep the folders, capitals and accents of the computer that they were made on."""
    return normalize("NFC", re.split(r"[/\\]", path.strip())[-1]).casefold()
