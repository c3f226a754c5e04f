"""The console's words in the visitor's language."""

import ast
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

import jinja2
from babel.numbers import format_decimal

from eck_shared.translations import ENGLISH, Catalogues

HERE = Path(__file__).parent
CATALOGUES = Catalogues(HERE / "locale")

language = ContextVar("language", default=ENGLISH)

_MARKS = {
    "_": 1,
    "later": 1,
    "counted": 2,
}  # each function, and how many of its arguments are texts


def _(text: str, /, **values: object) -> str:
    """The result is plain text, so a template escapes it together with the values."""
    shown = {name: number(v) if isinstance(v, int) else v for name, v in values.items()}
    translated = CATALOGUES.translator(language.get())(text)
    return translated.format(**shown) if shown else translated


def later(text: str) -> str:
    """Marks a text that is translated when it is shown."""
    return text


def counted(one: str, many: str, n: int) -> str:
    return _(one if n == 1 else many, n=n)


def number(n: int) -> str:
    return format_decimal(n, locale=language.get())


def all_texts() -> Iterator[str]:
    for path in sorted(HERE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                given = node.args[: _MARKS.get(node.func.id, 0)]
                yield from (str(each.value) for each in given if isinstance(each, ast.Constant))
    for path in sorted(HERE.glob("templates/*.html")):
        template = jinja2.Environment().parse(path.read_text(encoding="utf-8"))
        for call in template.find_all(jinja2.nodes.Call):
            texts = call.args[: _MARKS.get(getattr(call.node, "name", ""), 0)]
            yield from (each.value for each in texts if isinstance(each, jinja2.nodes.Const))
