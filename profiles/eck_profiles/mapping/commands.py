"""The rules that take one line. Each is compiled to a function; none evaluates users' text."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from eck_profiles.documents.xml import Source
from eck_profiles.formats.table import cells
from eck_profiles.mapping.run import Action, Run
from eck_profiles.mapping.syntax import RuleError, text_of, word_of
from eck_profiles.mapping.targets import Target
from eck_profiles.model.builder import literal
from eck_profiles.model.edm import Value
from eck_profiles.model.edm_table import LINK
from eck_profiles.values.text import plain

_LONGEST_TEXT = 10**6
_TEMPLATE_PART = re.compile(r"\{([^{}]+)\}|(\[|\])|\\(.)|([^\[\]{}\\]+)|(.)", re.DOTALL)


class Context(NamedTuple):
    """What the lines around a rule mean for it."""

    target: Callable[[str], Target]
    tables: Mapping[str, Mapping[str, str]]


Change = Callable[[str], Iterable[str]]


def _each_value(path: str, change: Change, target: Target) -> Action:
    def apply(run: Run, source: Source) -> None:
        values = run.read(source, path)
        changed = [literal(new, v.lang, v.line) for v in values for new in change(v.text)]
        run.write(source, path, changed, target)

    return apply


def _copy(rule: Context, path: str, target: str) -> Action:
    return _each_value(path, lambda text: [text], rule.target(target))


def _list(rule: Context, path: str, target: str) -> Action:
    where = rule.target(target)
    return _each_value(path, partial(cells.pieces, are_links=where.shape.kind == LINK), where)


def _put(rule: Context, text: str, target: str) -> Action:
    where = rule.target(target)
    return lambda run, source: run.write(source, "", [literal(text)], where)


def _append(rule: Context, path: str, text: str, target: str) -> Action:
    return _each_value(path, lambda value: [f"{value} {text}"], rule.target(target))


def _append_to_target(rule: Context, path: str, target: str) -> Action:
    where = rule.target(target)

    def apply(run: Run, source: Source) -> None:
        if values := run.read(source, path):
            earlier = run.output.take_last_text(where)
            run.write(source, path, _joined([*earlier, *values]), where)

    return apply


def _prepend(rule: Context, path: str, text: str, target: str) -> Action:
    where = rule.target(target)
    usual = _each_value(path, lambda value: [f"{text} {value}"], where)
    swapped = _each_value(text.strip(), lambda value: [f"{path} {value}"], where)

    def apply(run: Run, source: Source) -> None:
        is_swapped = not source.is_path(path) and source.is_path(text.strip())
        (swapped if is_swapped else usual)(run, source)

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

    def apply(run: Run, source: Source) -> None:
        for action in actions:
            action(run, source)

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
    return lambda run, source: run.write(source, paths, _joined(run.read(source, paths)), where)


def _combine_firsts(rule: Context, opening: str, paths: str, closing: str, target: str) -> Action:
    where = rule.target(target)

    def apply(run: Run, source: Source) -> None:
        *firsts, last = (run.read(source, path)[:1] for path in source.paths_in(paths))
        wrapped = [value._replace(text=opening + value.text + closing) for value in last]
        values = [value for first in firsts for value in first]
        run.write(source, paths, _joined(values + wrapped), where)

    return apply


def _joined(values: list[Value]) -> list[Value]:
    languages = {value.lang for value in values} - {None}
    text, language = (
        " ".join(v.text for v in values),
        languages.pop() if len(languages) == 1 else None,
    )
    return [literal(text, language, values[0].line)] if values else []


def _look_up(rule: Context, path: str, name: str, target: str) -> Action:
    table = rule.tables.get(plain(name))
    if table is None:
        raise RuleError(f"No TABLE named {name!r} comes before this line.")

    def change(text: str) -> list[str]:
        found = table.get(plain(text), table.get("*", "*"))
        return [text if found == "*" else found]

    return _each_value(path, change, rule.target(target))


def _clear(rule: Context, target: str) -> Action:
    where = rule.target(target)
    return lambda run, _source: run.output.clear(where)


class Template:
    """`{Height} x {Width}[ x {Depth}] cm`. A part in brackets is left out if a source is empty."""

    def __init__(self, text: str) -> None:
        self._groups: list[tuple[bool, list[tuple[bool, str]]]] = [(False, [])]
        self.paths: list[str] = []
        for path, bracket, escaped, words, stray in _TEMPLATE_PART.findall(text):
            if stray or (bracket and self._groups[-1][0] == (bracket == "[")):
                raise RuleError(f"The template has a stray {stray or bracket}. Put \\ before it.")
            if bracket:
                self._groups.append((bracket == "[", []))
            else:
                self._groups[-1][1].append((bool(path), path.strip() or escaped or words))
                self.paths += [path.strip()] if path else []
        if self._groups[-1][0] or not self.paths:
            raise RuleError("A template needs a source in {braces}, and a ] for every [.")

    def filled(self, run: Run, source: Source, target: str) -> str:
        firsts = {
            path: text
            for path in self.paths
            if (values := run.read(source, path))
            and (text := source.tidied(values[0], target, path).text)
        }
        texts = []
        for optional, parts in self._groups:
            if all(text in firsts for is_path, text in parts if is_path):
                texts += [firsts[text] if is_path else text for is_path, text in parts]
            elif not optional:
                return ""
        return "".join(texts) if firsts else ""


def _template(rule: Context, text: str, target: str) -> Action:
    template, where = Template(text), rule.target(target)

    def apply(run: Run, source: Source) -> None:
        value = literal(template.filled(run, source, where.name))
        run.write(source, template.paths[0], [value], where)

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
