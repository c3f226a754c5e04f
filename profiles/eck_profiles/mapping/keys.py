"""Whether other options or rules would give records other keys."""

from collections.abc import Iterable

from eck_profiles.formats import registry
from eck_profiles.formats.base import UnreadableError
from eck_profiles.model import Options, SourceRecord
from eck_profiles.values.text import plain


def may_change(before: Options, after: Options) -> bool:
    return (_named(before), before.encoding) != (_named(after), after.encoding)


def would_change(before: Options, after: Options, sources: Iterable[SourceRecord]) -> bool:
    """Naming the column that a sheet's keys come from anyway changes nothing."""
    return any(_key(source, before) != _key(source, after) for source in sources)


def _named(options: Options) -> str:
    name = plain(options.id_from or options.key_rule or "lidoRecID")
    return "lidorecid" if name == "/lidorecid" else name


def _key(source: SourceRecord, options: Options) -> tuple[str, str | None]:
    """Where the key comes from and, if the columns decide that, what it is."""
    kind = registry.formats().get(source.format)
    try:
        if kind and (document := kind.parse(source, options, verbatim=True)).columns:
            key = kind.key(document, options)
            return plain(key.place.path or ""), key.text
    except UnreadableError:
        return "", None
    return _named(options), None
