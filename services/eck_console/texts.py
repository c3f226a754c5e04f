"""The console's words in the visitor's language."""

from contextvars import ContextVar
from pathlib import Path

from babel.messages.extract import extract_from_dir, extract_from_file
from babel.numbers import format_decimal

from eck_profiles.model import options
from eck_shared.translations import ENGLISH, Catalogues, Text

HERE = Path(__file__).parent
CATALOGUES = Catalogues(HERE / "locale")

language = ContextVar("language", default=ENGLISH)

_SOURCES = [("**.py", "python"), ("templates/*.html", "jinja2")]
_KEYWORDS = {"_": (1,), "later": (1,), "ngettext": (1, 2)}


def _(text: str, /, **values: object) -> str:
    """The result is plain text, so a template escapes it together with the values."""
    shown = {name: number(v) if isinstance(v, int) else v for name, v in values.items()}
    translated = CATALOGUES.translator(language.get())(text)
    return translated.format(**shown) if shown else translated


def later(text: str) -> str:
    """Marks a text that is translated when it is shown."""
    return text


def ngettext(singular: str, plural: str, n: int) -> str:
    """By the language's own rule: in French, 0 takes the singular."""
    return CATALOGUES.translations(language.get()).ngettext(singular, plural, n).format(n=number(n))


def number(n: int) -> str:
    return format_decimal(n, locale=language.get())


def all_texts() -> list[Text]:
    own = extract_from_dir(HERE, _SOURCES, keywords=_KEYWORDS)
    of_options = extract_from_file("python", options.__file__, _KEYWORDS)
    return [*(each[2] for each in own), *(each[1] for each in of_options)]
