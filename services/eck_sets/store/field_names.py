"""Whether a path names a field that no record has any more, so that no document can be asked."""

import re

_TEST = re.compile(r"""\[?@[\w:.-]+\s*=\s*["']([^"']*)["']\]?""")
_MARC_FIELD = re.compile(r"([0-9]{3})(?:\$(\w))?")
_MARC_PATH = re.compile(r"(?:marc)?([0-9x]{3})\$?(\w*)(?:/.*)?")
_PREFIX = re.compile(r"^@?(?:[\w-]+:|(?:dc|dcterms|edm)\.)?")


def names(path: str, field: str) -> bool:
    """The path's steps stand in the field's own, in order. A parent names what is below it."""
    path, field = (" ".join(text.casefold().split()) for text in (path, field))
    if path in (field, field.partition(".")[2]):  # a heading counts in any joined table
        return True
    if (marc := _MARC_FIELD.fullmatch(field)) and (given := _MARC_PATH.fullmatch(path)):
        is_tag = bool(re.fullmatch(given[1].replace("x", "."), marc[1]))
        return is_tag and (not given[2] or (marc[2] or "") in given[2])
    asked, had = set(_TEST.findall(path)), set(_TEST.findall(field))
    if asked and had and asked.isdisjoint(had):
        return False
    wanted, steps = _steps(path), iter(_steps(field))
    return bool(wanted) and all(step in steps for step in wanted)


def _steps(path: str) -> list[str]:
    parts = _TEST.sub("", path).split("/")
    return [_PREFIX.sub("", part.strip()) for part in parts if part.strip(". ")]
