"""The record options as flags, for every command that reads records."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from eck_profiles.model.options import OPTIONS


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
        for field, option in OPTIONS.items():
            name, given = field.replace("_", "-"), flags.pop(field)
            if isinstance(given, bool):
                typed.append((name, "true" if given else "false"))
            elif given is not None:
                typed += [(name, text) for text in (given if option.repeatable else [given])]
        return command(*args, typed_options=typed, **flags)

    decorated: Callable[..., Any] = with_typed_options
    for field, option in reversed(OPTIONS.items()):
        name, text = field.replace("_", "-"), option.description
        if option.metavar is None:
            flag = click.option(f"--{name}/--no-{name}", default=None, help=text)
        else:
            flag = click.option(
                f"--{name}", metavar=option.metavar, multiple=option.repeatable, help=text
            )
        decorated = flag(decorated)
    return decorated
