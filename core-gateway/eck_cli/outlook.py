"""What a set's status says of its next commit, as lines to print."""

from collections.abc import Iterable, Iterator
from shlex import quote

from eck_cli.remote import Json
from eck_cli.terminal import counted
from eck_profiles.model.licences import STILL_PUBLISHED
from eck_profiles.reports.rights import Wording
from eck_profiles.reports.summary import Summary
from eck_profiles.reports.unmatched import UNMATCHED

_SHOWN = 10
_WORDINGS_SHOWN = 5


def changes(status: Json) -> Iterator[str]:
    """What one must hear before a commit. A server of the first release says none of it."""
    more_open, fields = status.get("more_open", {}), status.get("fields", {})
    if count := more_open.get("records"):
        yield f"The commit makes {counted(count, 'published record')} more open:"
        yield from _some(
            f"{each['records']:,} from {each['from']} to {each['to']}, such as {each['example']}"
            for each in more_open["changes"]
        )
    yield from _some(
        f"New field since the last commit: {each['path']}, in {counted(each['records'], 'record')}."
        for each in fields.get("new", ())
    )
    yield from _some(
        f"Field gone since the last commit: {each['path']}"
        + (f", named by {', '.join(each['named_by'])}." if each["named_by"] else ".")
        for each in sorted(fields.get("gone", ()), key=lambda each: not each["named_by"])
    )


def wordings(listed: Iterable[Json]) -> Iterator[str]:
    def line(each: Wording) -> str:
        start = f"Wording in {counted(each.records, 'record')}"
        if not each.waiting:
            return f"{start}: {each.wording!r}"
        return f"{start}, {each.waiting:,} held back. To decide it: {each.option}"

    return _some((line(Wording(**each)) for each in listed), _WORDINGS_SHOWN)


def of_whole_set(summary: Summary) -> Iterator[str]:
    """The causes that the summary of one upload cannot have."""
    for group in summary.causes:
        if group.code == UNMATCHED.code:
            yield from (f"Warning: {example.message}" for example in group.examples)
        elif group.code == STILL_PUBLISHED.code:
            yield (
                f"Held back, but still in the feed with the old licence: "
                f"{counted(group.records, 'record')}. {group.examples[0].fix}"
            )


def outdated(status: Json) -> Iterator[str]:
    if not (found := status.get("outdated")):
        return
    start = f"An earlier release of ECK judged {counted(found['records'], 'record')}"
    if not found["reviewed"]:
        yield f"{start}. ECK has not yet looked through them for rights and private fields."
    elif found["examples"]:
        yield (
            f"{start}. Converted again, {found['held_back']:,} would be held back for their "
            f"rights, and {found['withheld']:,} would lose private fields. "
            f"For example: {', '.join(found['examples'])}."
        )
        yield from wordings(found["wordings"])
    else:
        yield f"{start}. None has rights that need a decision, or a private field."
    which = f"--provider {quote(status['provider'])} --set {quote(status['code'])}"
    yield f"To bring them up to date: eck supply {which} --convert-again"


def _some(lines: Iterable[str], most: int = _SHOWN) -> Iterator[str]:
    every = list(lines)
    yield from every[:most]
    if more := len(every[most:]):
        yield f"And {more:,} more, which eck status --json lists."
