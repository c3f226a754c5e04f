"""Translations: a package's `locale/LANGUAGE.po` files, compiled in memory when first used."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from babel.support import Translations

ENGLISH = "en"
LANGUAGES = (ENGLISH, "de", "fr", "nl")

Text = str | tuple[str, ...]  # or a singular and its plural
Translate = Callable[[str], str]

_HEADER = "# ECK's texts. These translations are model-written; corrections are welcome."


def best_language(*wanted: str) -> str:
    """The first of these tags that is offered, whatever its case and region, or else English."""
    languages = (re.split("[-_;]", tag.strip().lower())[0] for tag in wanted)
    return next((language for language in languages if language in LANGUAGES), ENGLISH)


class Catalogues:
    def __init__(self, folder: Path) -> None:
        self._files = {code: folder / f"{code}.po" for code in LANGUAGES if code != ENGLISH}

    def translations(self, language: str) -> Translations:
        """A text without a translation, or with a fuzzy one, stays English."""
        return self._compiled.get(best_language(language)) or Translations()

    def translator(self, language: str) -> Translate:
        gettext = self.translations(language).gettext
        return lambda text: text and gettext(text)  # gettext gives the file's header for ""

    def missing(self, texts: Iterable[Text]) -> list[tuple[str, Text]]:
        """Each language and text without a translation."""
        return [
            (language, text)
            for text in dict.fromkeys(texts)
            for language, catalog in self._catalogs.items()
            if not _is_translated(catalog.get(text))
        ]

    def refresh(self, texts: Iterable[Text]) -> None:
        """Rewrite the files for these texts. A reworded one keeps its translation, marked fuzzy."""
        template = Catalog()
        for text in texts:
            template.add(text)
        for language, catalog in self._catalogs.items():
            catalog.update(template, update_creation_date=False)
            with self._files[language].open("wb") as file:
                write_po(file, catalog, width=100, sort_output=True, ignore_obsolete=True)
        vars(self).pop("_compiled", None)

    @cached_property
    def _catalogs(self) -> dict[str, Catalog]:
        return {language: _read(language, path) for language, path in self._files.items()}

    @cached_property
    def _compiled(self) -> dict[str, Translations]:
        return {language: _compile(catalog) for language, catalog in self._catalogs.items()}


def _is_translated(message: Message | None) -> bool:
    if not message or not message.string or message.fuzzy:
        return False
    return not message.pluralizable or all(message.string)


def _compile(catalog: Catalog) -> Translations:
    write_mo(compiled := BytesIO(), catalog)
    return Translations(BytesIO(compiled.getvalue()))


def _read(language: str, path: Path) -> Catalog:
    if path.exists():
        with path.open("rb") as file:
            return read_po(file, language, abort_invalid=True)
    catalog = Catalog(language, header_comment=_HEADER, project="ECK", version="1", fuzzy=False)
    catalog.last_translator = catalog.language_team = "Model-written"
    catalog.msgid_bugs_address = ""
    catalog.revision_date = catalog.creation_date
    return catalog
