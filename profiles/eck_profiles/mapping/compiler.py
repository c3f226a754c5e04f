"""Turns the text of a rules file into steps, once, and names every bad line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache, partial

from eck_profiles.mapping import blocks, commands, syntax, targets
from eck_profiles.mapping.run import Action, Step
from eck_profiles.mapping.syntax import RuleError, is_closing, opens, text_of, word_of
from eck_profiles.model.edm_table import AGENT, CONCEPT, PLACE, TEXT, TIME_SPAN, WEB_RESOURCE
from eck_profiles.model.options import Join
from eck_profiles.values.text import plain
from eck_shared.errors import UnprocessableError

_DEEPEST = 30
_FAULTS_SHOWN = 20
_ENTITIES = {"AGENT": AGENT, "PLACE": PLACE, "CONCEPT": CONCEPT, "TIMESPAN": TIME_SPAN}
_SETTINGS = {"ID": (1,), "EXTEND": (0,), "LANGUAGE": (0, 1), "JOIN": (3, 4)}
_BLOCKS = {"CONDITION": "", "EACH": "source,", "MEDIA": "source,", "TABLE": "name,"}
_BLOCKS |= dict.fromkeys(_ENTITIES, "target,")
_USAGE = {
    "ID": "ID,source",
    "EXTEND": "EXTEND alone",
    "LANGUAGE": "LANGUAGE,code",
    "JOIN": "JOIN,name,table,column or JOIN,name,table,column,its column",
}
_BRANCH = re.compile(r"\s*(ELSE\s*IF|IF|ELSE)\s*\[(.*)", re.IGNORECASE | re.DOTALL)
_DO = re.compile(r"\s*DO\s*\((.*)", re.IGNORECASE | re.DOTALL)
_NAMES_AND_DATES = re.compile(r"dc:(creator|contributor|publisher|date)|dcterms:(created|issued)")


@dataclass
class Rules:
    steps: list[Step] = field(default_factory=list)
    key: str | None = None  # a source, or a template over several
    extends: bool = False
    joins: list[Join] = field(default_factory=list)
    paths: dict[str, str] = field(default_factory=dict)  # where each target would be filled in


@lru_cache(maxsize=64)
def compiled(text: str) -> Rules:
    """A stylesheet has no steps. Raises `UnprocessableError` with the bad lines."""
    return Rules() if syntax.is_stylesheet(text) else _Compiler(text).rules()


class _Compiler:
    def __init__(self, text: str) -> None:
        self._lines = syntax.lines(text)
        self._rules = Rules()
        self._faults: list[tuple[int, str]] = []
        self._tables: dict[str, dict[str, str]] = {}
        self._language: str | None = None
        self._within: str | None = None  # the class of the enclosing block
        self._targets: list[str] = []
        self._depth = 0
        self._opened = False  # whether the block of the current line has been read

    def rules(self) -> Rules:
        rules = self._rules
        rules.steps = self._block(None)
        if not (self._faults or rules.steps or rules.extends):
            self._faults.append((1, "There is no rule that fills a field, and no EXTEND."))
        if self._faults:
            shown = [f"Line {n}: {why}" for n, why in sorted(self._faults)[:_FAULTS_SHOWN]]
            more = len(self._faults) - len(shown)
            report = ["The rules cannot be read.", *shown, *([f"And {more} more."] if more else [])]
            raise UnprocessableError("bad-rules", "\n".join(report))
        return rules

    def _lines_of_block(self, opened_in: int | None) -> Iterator[tuple[int, list[str]]]:
        """Up to the closing brace, or to the end if no line opened a block."""
        for number, fields in self._lines:
            if opened_in and is_closing(fields):
                return
            yield number, fields
        if opened_in:
            self._faults.append((opened_in, "The { is never closed. Put } on a line of its own."))

    def _block(self, opened_in: int | None) -> list[Step]:
        steps: list[Step] = []
        for number, fields in self._lines_of_block(opened_in):
            self._opened = False
            try:
                self._statement(number, fields, steps)
            except RuleError as fault:
                self._faults.append((number, str(fault)))
                if opens(fields) and not self._opened:
                    self._skip_block()
        return steps

    def _inner(self, number: int, within: str | None = None) -> list[Step]:
        if self._depth >= _DEEPEST:
            raise RuleError(f"Blocks nest more than {_DEEPEST} deep.")
        outer, self._within = self._within, within or self._within
        self._depth += 1
        steps = self._block(number)
        self._depth -= 1
        self._within, self._opened = outer, True
        return steps

    def _skip_block(self) -> None:
        depth = 1
        for _, fields in self._lines:
            depth += opens(fields) - is_closing(fields)
            if not depth:
                return

    def _statement(self, number: int, fields: list[str], steps: list[Step]) -> None:
        command, arguments = word_of(fields[0]).upper().replace(" ", ""), fields[1:]
        if branch := _BRANCH.match(text_of(fields[0])):
            self._branch(number, branch[1].upper(), [branch[2], *arguments], steps)
        elif command in commands.FORMS:
            target = partial(self._target, word_of(arguments[0]) if arguments[1:] else "", command)
            rule = commands.Context(target, self._tables)
            steps.append((number, commands.compile_command(command, arguments, rule)))
        elif command in _SETTINGS:
            self._setting(command, list(map(word_of, arguments)))
        elif command in _BLOCKS:
            if not opens(fields) or len(arguments) != 1 + _BLOCKS[command].count(","):
                raise RuleError(f"Write {command},{_BLOCKS[command]}{{ and then a rule a line.")
            if action := self._open(number, command, word_of(arguments[0])):
                steps.append((number, action))
        elif is_closing(fields):
            raise RuleError("This } closes nothing.")
        elif command != "SKIP":
            close = get_close_matches(command, [*commands.FORMS, *_SETTINGS, *_BLOCKS], 1)
            hint = f"Did you mean {close[0]}?" if close else "Start a comment with #."
            raise RuleError(f"{word_of(fields[0])[:60]!r} is no command. {hint}")

    def _target(self, path: str, command: str, text: str) -> targets.Target:
        target = targets.parse(text, self._within)
        self._targets.append(target.name)
        if path and command not in ("PUT", "TEMPLATE") and not self._within:
            self._rules.paths.setdefault(target.name, path)
        takes_text = target.shape.kind in (TEXT, "either")
        if target.language is None and takes_text and not _NAMES_AND_DATES.fullmatch(target.name):
            return target._replace(language=self._language)
        return target

    def _setting(self, command: str, words: list[str]) -> None:
        if len(words) not in _SETTINGS[command] or not all(words):
            raise RuleError(f"Write {_USAGE[command]}.")
        if self._depth:
            raise RuleError(f"{command} holds for every record, so it cannot stand in a block.")
        rules = self._rules
        if command == "ID":
            if rules.key:
                raise RuleError("There is an ID already. To use two fields, write ID,{a}-{b}.")
            rules.key = words[0]
            if "{" in rules.key:
                commands.template_of(rules.key)
        elif command == "JOIN":
            rules.joins.append(Join(plain(words[0]), words[1], words[2], words[-1]))
        elif command == "LANGUAGE":
            self._language = targets.tag(words[0]) if words else None
        else:
            rules.extends = True

    def _open(self, number: int, command: str, word: str) -> Action | None:
        if command == "TABLE":
            self._tables[plain(word)] = self._table(number)
            return None
        if command == "CONDITION":
            steps = self._inner(number)
            return lambda run, source: run.apply(steps, source)
        if command == "EACH":
            return blocks.each(word, self._inner(number))
        if self._within:
            raise RuleError(f"{command} cannot stand inside the description of something else.")
        if command == "MEDIA":
            before = len(self._targets)
            self._rules.paths.setdefault("edm:isShownBy", word)
            steps = self._inner(number, WEB_RESOURCE)
            return blocks.media(word, steps, "edm:rights" in self._targets[before:])
        target = targets.parse(word, None)
        if target.shape.kind not in ("either", "link"):
            raise RuleError(f"{target.name} takes only text, so it cannot name an entity.")
        return blocks.entity(_ENTITIES[command], target, self._inner(number, _ENTITIES[command]))

    def _table(self, opened_in: int) -> dict[str, str]:
        table: dict[str, str] = {}
        for number, fields in self._lines_of_block(opened_in):
            old, new = plain(text_of(fields[0])), word_of(fields[1]) if fields[1:] else ""
            if len(fields) > 2 or table.setdefault(old, new) != new:
                why = "Write each value once, as old,new. Put quotation marks around a comma."
                self._faults.append((number, why))
        return table

    def _branch(self, number: int, word: str, fields: list[str], steps: list[Step]) -> None:
        holds = None
        if word != "ELSE":
            if len(fields) < 4:
                raise RuleError("Write IF[source,comparator,value,DO(rule)].")
            holds = blocks.test(word_of(fields[0]), word_of(fields[1]), text_of(fields[2]))
            fields = fields[3:]
        if word == "IF":
            steps.append((number, blocks.Branches()))
        chain = steps[-1][1] if steps else None
        if not isinstance(chain, blocks.Branches) or (chain.options and not chain.options[-1][0]):
            raise RuleError("An ELSE must come straight after an IF.")
        own: list[Step] = []
        chain.options.append((holds, own))
        if len(fields) == 1 and opens(fields):
            own += self._inner(number)
        elif sum("[" in each for each in fields) > _DEEPEST:
            raise RuleError(f"Conditions nest more than {_DEEPEST} deep.")
        else:
            self._depth += 1
            try:
                self._statement(number, _action(fields), own)
            finally:
                self._depth -= 1


def _action(fields: list[str]) -> list[str]:
    """The rule in `DO(rule)]` or `rule]`."""
    wrapped = _DO.match(text_of(fields[0]))
    fields = [wrapped[1], *fields[1:]] if wrapped else fields
    last = re.fullmatch(r"(.*)\)\s*\]" if wrapped else r"(.*)\]", word_of(fields[-1]), re.DOTALL)
    if not last:
        raise RuleError(f"The line must end in {')]' if wrapped else ']'}.")
    return [*fields[:-1], last[1]]
