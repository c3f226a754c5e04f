"""What commands show on a terminal. Text from records is never markup or a control sequence."""

import io
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import NamedTuple

from rich.console import Console
from rich.text import Text

from eck_profiles.mapping.conversion import FIXED_RIGHTS
from eck_profiles.model.findings import Level, cause_of
from eck_profiles.model.licences import STILL_PUBLISHED
from eck_profiles.reports.fields import FieldReport
from eck_profiles.reports.rights import SOURCES
from eck_profiles.reports.summary import LISTED_IN_FULL, Example, Group, Summary
from eck_profiles.values.text import excerpt

_STYLES = {Level.ERROR: "bold red", Level.WARNING: "yellow", Level.NOTE: "cyan"}
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_CLOSING_ASIDE = re.compile(r" \([^()]*\)\.$")
_SMALLEST_SCREEN = 24
_STATEMENTS_SHOWN = 3
_NEVER_LEFT_OUT = (*LISTED_IN_FULL, FIXED_RIGHTS.code, STILL_PUBLISHED.code)
_FEW_RECORDS = 5  # whoever checks so few wants the fixes, even if they scroll
_WIDTH_OF_A_PIPE = 120


class _Detail(NamedTuple):
    full: bool  # with places and fixes; otherwise a line for each cause and example
    examples: int  # of each error
    others: int  # causes that reject nothing


# The first that fits the screen is used.
_DETAILS = (
    *(_Detail(True, 5, others) for others in (99, 8, 4)),
    _Detail(True, 3, 2),
    _Detail(True, 3, 0),
    *(_Detail(False, 5, others) for others in (8, 3, 0)),
    *(_Detail(False, examples, 0) for examples in (3, 2, 1, 0)),
)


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
    console = _console(console)
    room = max(console.height, _SMALLEST_SCREEN) - 1
    top = [_headline(summary), *_tiers(summary), *statements(summary)]
    for detail in _DETAILS:
        lines = [*top, *_causes(console, summary, detail), *map(plain, remarks)]
        if len(lines) <= room or (summary.total <= _FEW_RECORDS and not detail.others):
            break
    for line in lines:
        console.print(line, soft_wrap=True)


def print_fields(report: FieldReport) -> None:
    """A path is never broken, so that it can be copied."""
    console = _console()
    console.print(Text(f"Records  {'In EDM':<30}  Field, and samples", "bold"))
    for field in report.fields:
        outcome = plain(field.outcome, "green" if field.targets else "bold yellow")
        gap = " " * max(32 - len(outcome), 2)
        console.print(
            Text.assemble(f"{field.records:>7,}  ", outcome, gap, plain(field.path)), soft_wrap=True
        )
        if field.samples:
            samples = plain(" ".join(excerpt(text, 40) for text in field.samples), "dim")
            console.print(Text(" " * 41) + samples, no_wrap=True, overflow="ellipsis")
    states = Counter(field.state for field in report.fields)
    counts = ", ".join(f"{number:,} {state}" for state, number in sorted(states.items()))
    total = f"{counted(states.total(), 'field')} in {counted(report.records, 'record')}: {counts}."
    for line in ("", total, *report.remarks):
        console.print(plain(line), soft_wrap=True)


def _console(given: Console | None = None) -> Console:
    console = given or Console(width=None if sys.stdout.isatty() else _WIDTH_OF_A_PIPE)
    if isinstance(console.file, io.TextIOWrapper):
        console.file.reconfigure(errors="replace")  # the terminal may lack a record's script
    return console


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


def statements(summary: Summary) -> Iterator[Text]:
    stated = summary.rights.statements
    for each in stated[:_STATEMENTS_SHOWN]:
        yield plain(f"Rights: {each.records:,} under {each.statement} from {SOURCES[each.source]}")
    if more := sum(each.records for each in stated[_STATEMENTS_SHOWN:]):
        yield plain(f"Rights: {more:,} under other statements")


def _causes(console: Console, summary: Summary, detail: _Detail) -> Iterator[Text]:
    groups = sorted(summary.causes, key=lambda group: not _is_urgent(group))
    shown = sum(map(_is_urgent, groups)) + detail.others
    width = len(f"{max((group.records for group in groups), default=0):,}")
    for group in groups[:shown]:
        label = Text(f"{group.records:>{width},} {group.level} ", _STYLES[group.level])
        indent = Text(" " * (width + 1))
        if not _is_urgent(group):
            yield _one_line(console, label, _title(group), _option(group))
        elif detail.full:
            yield from _in_full(console, group, label, indent, detail.examples)
        else:
            yield from _in_brief(console, group, label, indent, detail.examples)
    if left_out := Counter(group.level for group in groups[shown:]):
        more = " and ".join(f"{counted(n, 'kind')} of {level}" for level, n in left_out.items())
        yield Text(f"Not shown: {more}.", "dim")


def _is_urgent(group: Group) -> bool:
    """It stops records, or means that something else is published than the user may think."""
    return group.level is Level.ERROR or group.code in _NEVER_LEFT_OUT


def _in_full(
    console: Console, group: Group, label: Text, indent: Text, most: int
) -> Iterator[Text]:
    first = group.examples[0]
    known = cause_of(group.code)
    option = Text() if known and _flag(group) in known.fix else _option(group)
    where = _where(first) if _all_alike(group) else Text()
    yield from _wrapped(console, label, _title(group) + where + option, indent)
    for lead, example in _examples(group, most):
        text = plain(example.message) + _where(example)
        yield from _wrapped(console, indent + lead, text, indent + " " * len(lead))
    yield from _fix(console, first, indent)


def _in_brief(
    console: Console, group: Group, label: Text, indent: Text, most: int
) -> Iterator[Text]:
    first, known = group.examples[0], cause_of(group.code)
    # A fix worked out for the record gives the option's very value.
    tailored = group.option and _flag(group) in first.fix and known and first.fix != known.fix
    yield _one_line(console, label, _title(group), Text() if tailored else _option(group))
    for lead, example in _examples(group, most):
        yield _one_line(console, indent + lead, plain(example.message), Text())
    if tailored:
        yield from _fix(console, first, indent)


def _all_alike(group: Group) -> bool:
    return len(group.wordings) == 1


def _title(group: Group) -> Text:
    return plain(group.examples[0].message if _all_alike(group) else group.explanation)


def _flag(group: Group) -> str:
    return (group.option or "").partition(" ")[0]


def _option(group: Group) -> Text:
    return Text(" ") + plain(f"→ {_flag(group)}", "green") if group.option else Text()


def _examples(group: Group, most: int) -> list[tuple[Text, Example]]:
    examples = [] if _all_alike(group) else group.examples
    if group.code not in LISTED_IN_FULL:
        examples = examples[:most]
        if examples and examples[0].records == 1 and group.records > most:
            return [(Text("e.g. ", "dim"), examples[0])]  # the rest differ only in their values
    return [(Text(f"{example.records:,}× ", "dim"), example) for example in examples]


def _fix(console: Console, example: Example, indent: Text) -> Iterator[Text]:
    lead = indent + plain("Fix:", "green") + " "
    return _wrapped(console, lead, plain(example.fix, "green"), Text(" " * len(lead)))


def _where(example: Example) -> Text:
    if example.message.startswith(example.file):
        return Text()
    return Text(" ") + plain(f"({PurePosixPath(example.file).name}:{example.line})", "dim")


def _wrapped(console: Console, lead: Text, text: Text, indent: Text) -> Iterator[Text]:
    first, *rest = (Text() + lead + text).wrap(console, max(console.width - len(indent), 20))
    for line in (first, *(indent + line for line in rest)):
        line.rstrip()
        yield line


def _one_line(console: Console, lead: Text, text: Text, tail: Text) -> Text:
    room = max(console.width - len(lead) - len(tail), 20)
    if text.cell_len > room:
        text = Text(_CLOSING_ASIDE.sub(".", text.plain))
        text.truncate(room, overflow="ellipsis")
    return Text() + lead + text + tail
