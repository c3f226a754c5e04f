"""The rules that take one line. Each is compiled to a function; none evaluates users' text."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from eck_profiles.documents import Document
from eck_profiles.documents.templates import Template
from eck_profiles.mapping.run import Action, Run
from eck_profiles.mapping.syntax import RuleError, text_of, word_of
from eck_profiles.mapping.targets import Target
from eck_profiles.model import Given, Value, literal
from eck_profiles.model.decisions import CHOSEN, CONSTANT
from eck_profiles.model.edm_table import LINK
from eck_profiles.model.texts import origins_of
from eck_profiles.values.text import pieces, plain

_LONGEST_TEXT = 10**6


class Context(NamedTuple):
    """What the lines around a rule mean for it."""

    target: Callable[[str], Target]
    tables: Mapping[str, Mapping[str, str]]


Change = Callable[[str], Iterable[str]]


def _each_value(path: str, change: Change, target: Target, *given: Given) -> Action:
    def apply(run: Run, document: Document) -> None:
        values = run.read(document, path)
        changed = [
            literal(new, v.lang, *v.origins, *given) for v in values for new in change(v.text)
        ]
        run.write(document, path, changed, target)

    return apply


def _copy(rule: Context, path: str, target: str) -> Action:
    return _each_value(path, lambda text: [text], rule.target(target))


def _list(rule: Context, path: str, target: str) -> Action:
    where = rule.target(target)
    return _each_value(path, partial(pieces, are_links=where.shape.kind == LINK), where)


def _put(rule: Context, text: str, target: str) -> Action:
    where = rule.target(target)
    return lambda run, document: run.write(document, "", [literal(text, None, CONSTANT)], where)


def _append(rule: Context, path: str, text: str, target: str) -> Action:
    return _each_value(path, lambda value: [f"{value} {text}"], rule.target(target))


def _append_to_target(rule: Context, path: str, target: str) -> Action:
    where = rule.target(target)

    def apply(run: Run, document: Document) -> None:
        if values := run.read(document, path):
            earlier = run.output.take_last_text(where)
            run.write(document, path, _joined([*earlier, *values]), where)

    return apply


def _prepend(rule: Context, path: str, text: str, target: str) -> Action:
    """The text and the source may come in either order."""
    where = rule.target(target)
    usual = _each_value(path, lambda value: [f"{text} {value}"], where)
    swapped = _each_value(text.strip(), lambda value: [f"{path} {value}"], where)

    def apply(run: Run, document: Document) -> None:
        is_swapped = not document.is_path(path) and document.is_path(text.strip())
        (swapped if is_swapped else usual)(run, document)

    return apply


def _replace(rule: Context, path: str, old: str, new: str, target: str) -> Action:
    if not old:
        raise RuleError("The text to replace is empty.")

    def change(text: str) -> list[str]:
        if text.count(old) * len(new) > _LONGEST_TEXT:
            raise ValueError(f"replacing {old!r} makes a value of over {_LONGEST_TEXT:,} letters")
        return [text.replace(old, new)]

    return _each_value(path, change, rule.target(target))


def _limit(rule: Context, path: str, length: str, target: str) -> Action:
    if not re.fullmatch(r"[0-9]{1,9}", length.strip()):
        raise RuleError(f"The length must be a whole number, not {length!r}.")
    return _each_value(path, lambda text: [text[: int(length)]], rule.target(target))


def _split(rule: Context, path: str, separator: str, targets: str) -> Action:
    listed = [rule.target(name) for name in targets.split(";")]
    if len(listed) == 1:
        return _split_to_one(rule, path, separator, targets)

    def piece(index: int, text: str) -> list[str]:
        return text.split(separator or None)[index : index + 1]

    actions = [_each_value(path, partial(piece, n), target) for n, target in enumerate(listed)]

    def apply(run: Run, document: Document) -> None:
        for action in actions:
            action(run, document)

    return apply


def _split_to_one(rule: Context, path: str, separator: str, target: str) -> Action:
    return _each_value(path, lambda text: text.split(separator or None), rule.target(target))


def _split_interstitial(rule: Context, path: str, separator: str, target: str) -> Action:
    def change(text: str) -> list[str]:
        return text.replace("$:", ",").split(separator or None)

    return _each_value(path, change, rule.target(target))


def _get_date(rule: Context, path: str, target: str) -> Action:
    return _each_value(path, lambda text: [text.split()[0].split("/")[-1]], rule.target(target))


def _combine(rule: Context, paths: str, target: str) -> Action:
    where = rule.target(target)
    return lambda run, document: run.write(
        document, paths, _joined(run.read(document, paths)), where
    )


def _combine_firsts(rule: Context, opening: str, paths: str, closing: str, target: str) -> Action:
    where = rule.target(target)

    def apply(run: Run, document: Document) -> None:
        *firsts, last = (run.read(document, path)[:1] for path in document.paths_in(paths))
        wrapped = [value._replace(text=opening + value.text + closing) for value in last]
        values = [value for first in firsts for value in first]
        run.write(document, paths, _joined(values + wrapped), where)

    return apply


def _joined(values: list[Value]) -> list[Value]:
    languages = {value.lang for value in values} - {None}
    text = " ".join(value.text for value in values)
    language = languages.pop() if len(languages) == 1 else None
    return [literal(text, language, *origins_of(values))] if values else []


def _look_up(rule: Context, path: str, name: str, target: str) -> Action:
    table = rule.tables.get(plain(name))
    if table is None:
        raise RuleError(f"No TABLE named {name!r} comes before this line.")

    def change(text: str) -> list[str]:
        found = table.get(plain(text), table.get("*", "*"))
        return [text if found == "*" else found]

    return _each_value(path, change, rule.target(target), CHOSEN)


def _clear(rule: Context, target: str) -> Action:
    where = rule.target(target)
    return lambda run, _document: run.output.clear(where)


def template_of(text: str) -> Template:
    try:
        return Template(text)
    except ValueError as fault:
        raise RuleError(str(fault)) from None


def _template(rule: Context, text: str, target: str) -> Action:
    template, where = template_of(text), rule.target(target)

    def apply(run: Run, document: Document) -> None:
        value = template.filled(document, where.name, partial(run.read, document))
        run.write(document, template.paths[0], [value], where)

    return apply


# Each form of a command: what stands in its fields, and what compiles it.
FORMS: dict[str, dict[str, Callable[..., Action]]] = {
    "COPY": {"source,target": _copy},
    "LIST": {"source,target": _list},
    "PUT": {"text,target": _put},
    "APPEND": {"source,text,target": _append, "source,target": _append_to_target},
    "PREPEND": {"text,text,target": _prepend},
    "REPLACE": {"source,old,new,target": _replace},
    "LIMIT": {"source,length,target": _limit},
    "SPLIT": {"source,separator,targets": _split},
    "SPLITTOONE": {"source,separator,target": _split_to_one},
    "SPLITTOONEINTERSTITIAL": {"source,separator,target": _split_interstitial},
    "GETDATE": {"source,target": _get_date},
    "COMBINE": {"sources,target": _combine, "open,sources,close,target": _combine_firsts},
    "TEMPLATE": {"template,target": _template},
    "LOOKUP": {"source,table,target": _look_up},
    "CLEAR": {"target": _clear},
}


def compile_command(command: str, fields: list[str], rule: Context) -> Action:
    for form, build in FORMS[command].items():
        roles = form.split(",")
        if len(roles) == len(fields):
            return build(rule, *map(_argument, roles, fields))
    forms = " or ".join(f"{command},{form}" for form in FORMS[command])
    forms = forms.replace("text,text", "source,text")
    raise RuleError(f"Write {forms}. Put quotation marks around a field that holds a comma.")


def _argument(role: str, field: str) -> str:
    if not role.startswith(("source", "target")):
        return text_of(field)
    if word := word_of(field):
        return word
    raise RuleError(f"The {role} is empty.")
