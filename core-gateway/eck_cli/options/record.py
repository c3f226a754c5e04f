"""The record options as flags, for every command that reads records."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from eck_profiles.values.media_types import EDM_TYPES

_REPEATABLE = ("rights-map", "hide")
_OPTIONS = (
    (
        "id-from",
        "FIELD",
        "The record's key: lidoRecID (default), recordID, objectPublishedID or a column.",
    ),
    ("rights", "URI", "The rights statement for records that state none."),
    ("rights-map", "OLD=NEW", "Replace a withdrawn or foreign rights statement. Repeatable."),
    ("type", "TYPE", f"For records that lack a type: {', '.join(EDM_TYPES)}."),
    ("language", "CODE", "For records that lack a language."),
    ("data-provider", "NAME", "For records that do not name their institution."),
    ("shown-at", "URL", "The object's web page, for records that lack one; {id} is the key."),
    ("media-base", "URL", "Where the media is that records give only by file name."),
    ("aggregator", "NAME", "The edm:provider; by default the data provider."),
    ("base-uri", "URI", "The stem of each record's rdf:about."),
    ("pid", "INSTITUTION", "Make a PID for records without one, from this URL, ISIL or MuseumID."),
    ("lenient", None, "Make faults against the source's schema warnings."),
    ("hide", "PATH", "An element or a column that must never be published. Repeatable."),
    ("rules", "FILE", "Mapping rules, or an XSLT stylesheet."),
    ("mapping", "NAME", "Rules that are saved on the server; NAME@3 stays with version 3."),
    ("encoding", "NAME", "The code page of a CSV file that is not Unicode, such as windows-1250."),
    ("date-order", "dmy|mdy", "Whether 03/04/1950 has the day or the month first."),
    ("sheet", "NAME", "The workbook's sheet that lists the objects."),
)


def _read_rules(flags: dict[str, Any]) -> None:
    """Put the rules' text in place of their file, and add the tables that they join to `paths`."""
    from eck_cli.options.joined_tables import lying_beside
    from eck_shared.rules_files import rules_text

    if flags["mapping"]:
        raise click.UsageError("Give --rules or --mapping, not both.")
    file = Path(flags["rules"])
    flags["rules"] = rules_text(file.read_bytes())
    if paths := flags.get("paths"):
        flags["paths"] = (*paths, *lying_beside(flags["rules"], paths, file))


def record_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags. The command gets `typed_options`: (name, value) pairs of those given."""

    @wraps(command)
    def with_typed_options(*args: Any, **flags: Any) -> Any:
        typed: list[tuple[str, str]] = []
        if flags["rules"]:
            _read_rules(flags)
        if flags["mapping"] and "url" not in flags:
            raise click.UsageError("--mapping names rules on a server. Here, pass --rules FILE.")
        for name, _, _ in _OPTIONS:
            given = flags.pop(name.replace("-", "_"))
            if isinstance(given, bool):
                typed.append((name, "true" if given else "false"))
            elif given is not None:
                typed += [(name, text) for text in (given if name in _REPEATABLE else [given])]
        return command(*args, typed_options=typed, **flags)

    decorated: Callable[..., Any] = with_typed_options
    for name, metavar, text in reversed(_OPTIONS):
        if metavar is None:
            flag = click.option(f"--{name}/--no-{name}", default=None, help=text)
        else:
            flag = click.option(
                f"--{name}", metavar=metavar, multiple=name in _REPEATABLE, help=text
            )
        decorated = flag(decorated)
    return decorated
