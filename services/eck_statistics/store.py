"""Reads the figures of one run from a request, and stores them."""

import re
from dataclasses import asdict, dataclass
from datetime import UTC, datetime

import sqlalchemy as sa

from eck_shared.db import upsert
from eck_shared.errors import BadInputError
from eck_shared.http import Params
from eck_statistics.tables import runs, totals

_COUNTS = ("itemsProcessed", "numberSuccessful", "numberFailed")
_LARGEST = 10**12  # leaves room for sums in 64 bits
_UNESCAPED_PLUS = re.compile(r"(:\d\d:\d\d(?:\.\d+)?) (\d\d:?\d\d)$")


@dataclass(frozen=True)
class Run:
    module: str
    group_name: str
    provider: str
    started: datetime
    duration: int
    succeeded: int
    failed: int


def read_run(module: str, group: str, provider: str, params: Params) -> Run:
    for kind, name in (("module", module), ("group", group)):
        if name == "*" or len(name) > 100:
            raise _bad(f"A {kind}'s name has up to 100 characters and cannot be *.")
    started, duration = _moment(params.get("dateTime")), _number(params, "duration")
    if duration is None:
        raise _bad("duration is missing. Give it in milliseconds.")
    return Run(module, group, provider, started, duration, *_counts(params))


def store(connection: sa.Connection, run: Run, from_operator: bool) -> None:
    day = run.started.date().isoformat().replace("-", "")
    connection.execute(runs.insert(), asdict(run) | {"day": day})
    if from_operator:
        sums = {"runs": 1, "duration": run.duration}
        sums |= {"succeeded": run.succeeded, "failed": run.failed}
        key = {"module": run.module, "group_name": run.group_name}
        added = {name: totals.c[name] + more for name, more in sums.items()}
        insert = upsert(connection, totals).values(key | sums)
        connection.execute(insert.on_conflict_do_update(index_elements=list(key), set_=added))


def _moment(text: str | None) -> datetime:
    try:
        moment = datetime.fromisoformat(_UNESCAPED_PLUS.sub(r"\1+\2", (text or "").strip().upper()))
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        found = f"{text!r} is not a time" if text else "is missing"
        raise _bad(f"dateTime {found}. Write it as 2024-03-01T10:00:00.000+0000.") from None


def _number(params: Params, name: str) -> int | None:
    if params.get(name) is None:
        return None
    if not 0 <= (number := params.integer(name, 0)) <= _LARGEST:
        raise _bad(f"{name} must be between 0 and {_LARGEST:,}.")
    return number


def _counts(params: Params) -> tuple[int, int]:
    """How many succeeded and failed, from any two of the three counts."""
    processed, succeeded, failed = (_number(params, name) for name in _COUNTS)
    if processed is not None and succeeded is None and failed is not None:
        succeeded = processed - failed
    if processed is not None and failed is None and succeeded is not None:
        failed = processed - succeeded
    if succeeded is None or failed is None:
        raise _bad(f"Give at least two of {', '.join(_COUNTS)}.")
    if min(succeeded, failed) < 0 or processed not in (None, succeeded + failed):
        raise _bad("numberSuccessful and numberFailed must add up to itemsProcessed.")
    return succeeded, failed


def _bad(message: str) -> BadInputError:
    return BadInputError("bad-figures", message)
