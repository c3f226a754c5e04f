"""What commands show on a terminal. Text from records is never markup or a control sequence."""

import io
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePosixPath

from rich.console import Console
from rich.text import Text

from eck_profiles.findings import Level
from eck_profiles.summary import Example, Group, Summary

_STYLES = {Level.ERROR: "bold red", Level.WARNING: "yellow", Level.NOTE: "cyan"}
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SMALLEST_SCREEN = 24
_WIDTH_OF_A_PIPE = 120

# From most to least detail: the examples shown of each error, and the other causes shown.
_DETAIL = ((5, 99), (5, 8), (4, 5), (3, 3), (3, 0), (2, 0), (1, 0), (0, 0))


def plain(text: str, style: str = "") -> Text:
    """Any text, safe to print."""
    return Text(_CONTROLS.sub("\ufffd", " ".join(text.split())), style)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def progress(summary: Summary, hidden: bool = False) -> Iterator[None]:
    """On a terminal, show the summary's counts as they grow."""
    if hidden or not sys.stderr.isatty():
        yield
        return
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    def line() -> Table:
        grid = Table.grid(padding=(0, 1))
        grid.add_row(ProgressBar(total=None, width=24), _headline(summary))
        return grid

    with Live(console=Console(stderr=True), get_renderable=line, transient=True):
        yield


def print_summary(
    summary: Summary, console: Console | None = None, remarks: Sequence[str] = ()
) -> None:
    """Every cause of rejection, and as much else as fits the screen."""
    console = console or Console(width=None if sys.stdout.isatty() else _WIDTH_OF_A_PIPE)
    if isinstance(console.file, io.TextIOWrapper):
        console.file.reconfigure(errors="replace")  # the terminal may lack a record's script
    room = max(console.height, _SMALLEST_SCREEN) - 1
    top = [_headline(summary), *_tiers(summary)]
    for examples, others in _DETAIL:
        lines = [*top, *_causes(console, summary, examples, others), *map(plain, remarks)]
        if len(lines) <= room:
            break
    for line in lines:
        console.print(line, soft_wrap=True)


def _headline(summary: Summary) -> Text:
    return Text.assemble(
        (f"{counted(summary.total, 'record')}: ", "bold"),
        (f"{summary.accepted:,} accepted", "bold green" if summary.accepted else "bold"),
        ", ",
        (f"{summary.rejected:,} rejected", "bold red" if summary.rejected else "bold"),
    )


def _tiers(summary: Summary) -> Iterator[Text]:
    def listed(counts: Counter[str]) -> str:
        return ", ".join(f"{n:,} in tier {tier}" for tier, n in sorted(counts.items())[::-1])

    estimated = " (estimated)" if summary.tiers_estimated else ""
    for name, counts in (("Content", summary.content_tiers), ("Metadata", summary.metadata_tiers)):
        if counts:
            yield plain(f"{name}{estimated}: {listed(counts)}")


def _causes(console: Console, summary: Summary, examples: int, others: int) -> Iterator[Text]:
    errors = [group for group in summary.causes if group.level is Level.ERROR]
    rest = summary.causes[len(errors) :]
    width = len(f"{max((group.records for group in summary.causes), default=0):,}")
    for group in errors:
        yield from _error(console, group, width, examples)
    for group in rest[:others]:
        yield _clipped(console, _label(group, width) + _title(group))
    if left_out := rest[others:]:
        kinds = Counter(group.level for group in left_out)
        more = " and ".join(f"{counted(n, 'kind')} of {level}" for level, n in kinds.items())
        yield Text(f"Not shown: {more}.", "dim")


def _label(group: Group, width: int) -> Text:
    return Text(f"{group.records:>{width},} {group.level} ", _STYLES[group.level])


def _title(group: Group) -> Text:
    first = group.examples[0]
    title = plain(first.message if first.records == group.records else group.explanation)
    if group.option and group.level is not Level.ERROR:
        title.append(f" ({group.option})", "green")
    return title


def _error(console: Console, group: Group, width: int, most: int) -> Iterator[Text]:
    indent = Text(" " * (width + 1))
    first, label = group.examples[0], _label(group, width)
    alike = len(group.examples) == 1
    title = plain(first.message if alike else group.explanation)
    if alike and most:
        title += _where(first)
    yield from _wrapped(console, label, title, indent)
    # Wordings that never recur differ only in their values, so one shows them all.
    shown = [] if alike else group.examples[: most if first.records > 1 else min(most, 1)]
    for example in shown:
        lead = Text(f"{example.records:,}× " if first.records > 1 else "e.g. ", "dim")
        text = plain(example.message) + _where(example)
        yield from _wrapped(console, indent + lead, text, indent + " " * len(lead))
    fix = plain(first.fix, "green")
    if group.option and group.option.split()[0] not in first.fix:
        fix.append(f" For all of them: {group.option}", "green")
    yield from _wrapped(console, indent + Text("Fix: ", "green"), fix, indent + "     ")


def _where(example: Example) -> Text:
    if example.message.startswith(example.file):
        return Text()
    return Text(" ") + plain(f"({PurePosixPath(example.file).name}:{example.line})", "dim")


def _wrapped(console: Console, lead: Text, text: Text, indent: Text) -> Iterator[Text]:
    first, *rest = (Text() + lead + text).wrap(console, max(console.width - len(indent), 20))
    for line in (first, *(indent + line for line in rest)):
        line.rstrip()
        yield line


def _clipped(console: Console, text: Text) -> Text:
    text.truncate(console.width, overflow="ellipsis")
    return text
