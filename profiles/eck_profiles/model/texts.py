"""Values that are made of other values, in one language or several."""

from collections.abc import Iterable

from eck_profiles.model.edm import Node, Value, literal

NOTHING = Value("")


def origins_of(values: Iterable[Value]) -> list[Node]:
    return [origin for value in values for origin in value.origins]


def joined(values: list[Value], separator: str, label: str | None = None) -> list[Value]:
    """One value for each language, holding all that is said in it, after `label: ` if given."""
    if len(values) < 2 and not label:
        return values
    by_language: dict[str | None, list[Value]] = {}
    for value in values:
        by_language.setdefault(value.lang, []).append(value)
    start = f"{label}: " if label else ""
    return [
        literal(start + separator.join({part.text: 0 for part in parts}), lang, *origins_of(parts))
        for lang, parts in by_language.items()
    ]


def in_language(values: list[Value], lang: str | None) -> Value:
    """The first value in this language, else the first of all, else one without text."""
    for value in values:
        if value.lang == lang:
            return value
    return values[0] if values else NOTHING


def one_per_language(values: list[Value]) -> list[Value]:
    if len(values) < 2:
        return values
    first: dict[str | None, Value] = {}
    for value in values:
        first.setdefault(value.lang, value)
    return list(first.values())
