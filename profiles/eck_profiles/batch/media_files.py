"""Compares the media files that came with some records with those that the records name."""

import re
from collections.abc import Iterable, Iterator
from unicodedata import normalize
from urllib.parse import unquote

from eck_profiles.model import Verdict
from eck_profiles.model.findings import Place, warning_cause
from eck_profiles.model.verdict import MEDIA
from eck_profiles.values.links import looks_like_url
from eck_shared.scratch import ScratchMap

MEDIA_MISSING = warning_cause(
    "media-file-missing",
    "The record names a media file that did not come with it.",
    "Add the file to the zip or folder, or correct its name in the record.",
)
MEDIA_UNUSED = warning_cause(
    "media-file-unused",
    "No record names this media file.",
    "Name the file in the record of its object, or leave it out.",
)


class MediaFiles:
    """`files` are from `intake.list_media`."""

    def __init__(self, files: Iterable[str]) -> None:
        self._files: ScratchMap[str] = ScratchMap()
        self._named: ScratchMap[bool] = ScratchMap()
        self.any = False
        for file in files:
            self._files.put_if_absent(_base_name(file), file)
            self.any = True

    def check(self, verdict: Verdict) -> None:
        if not self.any and ".zip/" not in verdict.file.lower():
            return
        for link in dict.fromkeys(verdict.media):
            names = {_base_name(link), _base_name(unquote(link.partition("?")[0]))}
            present = list(filter(self._files.get, names))
            for name in present:
                self._named.put_if_absent(name, True)
            if not present and not looks_like_url(link):
                message = f"The media file {link!r} did not come with the record."
                verdict.findings.append(MEDIA_MISSING(message, Place(line=verdict.line)))

    def unused(self) -> Iterator[Verdict]:
        """After the last record: a verdict on each media file that none of them named."""
        for name, file in self._files.items():
            if not self._named.get(name):
                finding = MEDIA_UNUSED(f"No record names the media file {file}.")
                yield Verdict(None, file, 1, MEDIA, None, [finding])


def _base_name(path: str) -> str:
    """Records keep the folders, capitals and accents of the computer that they were made on."""
    return normalize("NFC", re.split(r"[/\\]", path.strip())[-1]).casefold()
