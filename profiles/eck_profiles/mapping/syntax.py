"""The lines of a rules file as fields, whether an editor or a spreadsheet program saved it."""

import re
from collections.abc import Iterator

from eck_profiles.documents.paths import split

_LINE_END = re.compile(r"\r\n?|\n")
_COMMENT = re.compile(r'[\s"]*#|[\s,;"]*$|\s*"?sep=.', re.IGNORECASE)
_COMMAND = re.compile(r'\s*"?[A-Za-z]+"?[ \xa0]*([,;\t])')
_CURLY = re.compile(r"(?<=[,;\t\[=])( *)[“„]([^“”„]*)[”“](?= *(?:[,;\t/]|$))")
_A_RULE = re.compile(
    r'^\s*"?(?:COPY|PUT|LIST|TEMPLATE|LOOKUP|SPLIT\w*|COMBINE|APPEND|PREPEND|REPLACE|LIMIT)"? *'
    r"[,;\t].*\b(?:dc|dcterms|edm|skos):\w+|^\s*EXTEND\s*$",
    re.IGNORECASE | re.MULTILINE,
)
_CLOSING = re.compile(r"\}\s*\)?\s*\]?")


class RuleError(Exception):
    """What is wrong with one line."""


def looks_like_rules(text: str) -> bool:
    return _A_RULE.search(text) is not None


def is_stylesheet(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith("<")


def lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's number, and its fields as typed: with their padding and quotation marks."""
    separator = ","
    for number, line in enumerate(_LINE_END.split(text.lstrip("\ufeff")), 1):
        if _COMMENT.match(line):
            continue
        if number == 1 or separator == ",":
            separator = command[1] if (command := _COMMAND.match(line)) else separator
        fields = split(_CURLY.sub(r'\1"\2"', line.strip()), separator)
        if len(fields) == 1 and separator != ",":
            fields = split(line.strip(), ",")
        while len(fields) > 1 and not fields[-1].strip(' "'):  # a spreadsheet pads its rows
            fields.pop()
        yield number, fields


def text_of(field: str) -> str:
    """Spaces at either end count only inside quotation marks, or if there is nothing else."""
    text = field.strip() or field
    if len(text) > 1 and text[0] == text[-1] == '"' and '"' not in text[1:-1].replace('""', ""):
        text = text[1:-1].replace('""', '"')
    return text.replace("||", ",")


def word_of(field: str) -> str:
    return text_of(field).strip()


def opens(fields: list[str]) -> bool:
    return re.search(r"(^|[\[(])\s*\{$", word_of(fields[-1])) is not None


def is_closing(fields: list[str]) -> bool:
    return len(fields) == 1 and _CLOSING.fullmatch(word_of(fields[0])) is not None
