"""What commands show on a terminal. Text from records is never markup or a control sequence."""

import re
from collections import Counter

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from eck_profiles.findings import Level
from eck_profiles.summary import Group, Summary

_STYLES = {Level.ERROR: "bold red", Level.WARNING: "yellow", Level.NOTE: "cyan"}
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: str, style: str = "") -> Text:
    """Any text, safe to print."""
    return Text(_CONTROLS.sub("\ufffd", " ".join(text.split())), style)


def print_summary(summary: Summary, console: Console | None = None) -> None:
    console = console or Console()
    console.print(
        f"{summary.total:,} records: {summary.accepted:,} accepted, {summary.rejected:,} rejected"
    )
    for name, tiers in (("Content", summary.content_tiers), ("Metadata", summary.metadata_tiers)):
        if tiers:
            console.print(_tiers(name, tiers))
    for group in summary.causes:
        _print_group(console, group)


def _tiers(name: str, counts: Counter[str]) -> Text:
    return Text(f"{name} tiers: " + ", ".join(f"{t}: {n:,}" for t, n in sorted(counts.items())))


def _print_group(console: Console, group: Group) -> None:
    example = group.examples[0]
    console.print(Text(f"{group.records:>6,} {group.level} ", _STYLES[group.level]), end="")
    console.print(plain(example.message))
    console.print(Padding(plain(example.fix, "dim"), (0, 0, 0, 7), expand=False))
