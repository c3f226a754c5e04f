"""Texts that are put together from several paths."""

import re
from collections.abc import Callable

from eck_profiles.documents.document import Document
from eck_profiles.model import Value, literal
from eck_profiles.model.texts import NOTHING, origins_of

_TEMPLATE_PART = re.compile(r"\{([^{}]+)\}|(\[|\])|\\(.)|([^\[\]{}\\]+)|(.)", re.DOTALL)


class Template:
    """`{Height} x {Width}[ x {Depth}] cm`. A part in brackets is left out if a source is empty."""

    def __init__(self, text: str) -> None:
        self._groups: list[tuple[bool, list[tuple[bool, str]]]] = [(False, [])]
        self.paths: list[str] = []
        for path, bracket, escaped, words, stray in _TEMPLATE_PART.findall(text):
            if stray or (bracket and self._groups[-1][0] == (bracket == "[")):
                raise ValueError(f"The template has a stray {stray or bracket}. Put \\ before it.")
            if bracket:
                self._groups.append((bracket == "[", []))
            else:
                self._groups[-1][1].append((bool(path), path.strip() or escaped or words))
                self.paths += [path.strip()] if path else []
        if self._groups[-1][0] or not self.paths:
            raise ValueError("A template needs a source in {braces}, and a ] for every [.")

    def filled(
        self, document: Document, target: str, read: Callable[[str], list[Value] | None]
    ) -> Value:
        firsts = {
            path: value
            for path in self.paths
            if (values := read(path)) and (value := document.tidied(values[0], target, path)).text
        }
        used: list[Value] = []
        for optional, parts in self._groups:
            if all(text in firsts for is_path, text in parts if is_path):
                used += [firsts[text] if is_path else Value(text) for is_path, text in parts]
            elif not optional:
                return NOTHING
        text = "".join(part.text for part in used) if firsts else ""
        return literal(text, None, *origins_of(used))


def key_at(document: Document, path: str) -> Value:
    """The first value at a path, or a template such as `{Collection}-{Number}` filled in."""
    if "{" in path and not document.is_path(path):
        value = Template(path).filled(document, "rdf:about", document.values)
    else:
        value = next(iter(document.values(path) or ()), NOTHING)
    return literal(" ".join(value.text.split()), None, *value.origins)
