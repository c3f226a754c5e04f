"""Translations: a package's `locale/LANGUAGE.po` files, read as they are, with no compile step."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

ENGLISH = "en"
LANGUAGES = (ENGLISH, "de", "fr", "nl")

Translate = Callable[[str], str]

_HEADER = "# ECK's texts. These translations are model-written; corrections are welcome."


def best_language(*wanted: str) -> str:
    """The first of these tags that is offered, whatever its case and region, or else English."""
    languages = (re.split("[-_;]", tag.strip().lower())[0] for tag in wanted)
    return next((language for language in languages if language in LANGUAGES), ENGLISH)


class Catalogues:
    def __init__(self, folder: Path) -> None:
        self._files = {code: folder / f"{code}.po" for code in LANGUAGES if code != ENGLISH}

    def translator(self, language: str) -> Translate:
        """A text without a translation stays English."""
        known = self._translations.get(best_language(language), {})
        return lambda text: known.get(text, text)

    def missing(self, texts: Iterable[str]) -> list[tuple[str, str]]:
        """Each language and text without a translation."""
        return [
            (language, text)
            for text in dict.fromkeys(texts)
            for language, known in self._translations.items()
            if text not in known
        ]

    def refresh(self, texts: Iterable[str]) -> None:
        """Rewrite the files for these texts. A reworded one keeps its translation, marked fuzzy."""
        template = Catalog()
        for text in texts:
            template.add(text)
        for language, path in self._files.items():
            catalog = _read(language, path)
            catalog.update(template, update_creation_date=False)
            with path.open("wb") as file:
                write_po(file, catalog, width=100, sort_output=True, ignore_obsolete=True)
        self.__dict__.pop("_translations", None)

    @cached_property
    def _translations(self) -> dict[str, dict[str, str]]:
        return {
            language: {
                str(message.id): str(message.string)
                for message in _read(language, path)
                if message.id and message.string and not message.fuzzy
            }
            for language, path in self._files.items()
        }


def _read(language: str, path: Path) -> Catalog:
    if path.exists():
        with path.open("rb") as file:
            return read_po(file, language, abort_invalid=True)
    catalog = Catalog(language, header_comment=_HEADER, project="ECK", version="1", fuzzy=False)
    catalog.last_translator = catalog.language_team = "Model-written"
    catalog.msgid_bugs_address = ""
    catalog.revision_date = catalog.creation_date
    return catalog
