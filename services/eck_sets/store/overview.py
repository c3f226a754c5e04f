"""A set at a glance: its counts, its settings and why records are rejected."""

from collections import Counter

import sqlalchemy as sa

from eck_profiles.model import Verdict
from eck_profiles.model.findings import Level
from eck_profiles.model.licences import STILL_PUBLISHED
from eck_profiles.reports.summary import Summary
from eck_sets.store import outlook
from eck_sets.store.lookup import record_page
from eck_sets.store.record_store import PRESENT, records
from eck_sets.store.sets import MODULE, REVIEW, RecordSet, tallies_of
from eck_sets.store.tables import CAUSE_BLOCK, cause_blocks, commits
from eck_sets.store.versions import verdict_in
from eck_shared import clock
from eck_shared.db import Condition, Json, Row
from eck_shared.jobs.store import find_jobs, jobs

_EXAMPLE_RECORDS = 5
_RECENT_JOBS = 10


def brief(connection: sa.Connection, record_set: RecordSet) -> Json:
    counts = Counter(tallies_of(connection, record_set.id))
    commit = connection.execute(sa.select(commits).filter_by(id=record_set.live_commit)).first()
    return {
        "provider": record_set.provider,
        "code": record_set.code,
        "alias": record_set.alias,
        "description": record_set.description,
        "created": clock.stamp(record_set.created),
        "accepted": counts["state:valid"],
        "rejected": counts["state:error"],
        "live": commit.records if commit else 0,
        "committed": commit and clock.stamp(commit.datestamp),
        "next_commit": {kind: counts[f"next:{kind}"] for kind in ("new", "changed", "withdrawn")},
        "feed": f"/oai/{record_set.provider}",
    }


def in_full(connection: sa.Connection, record_set: RecordSet) -> Json:
    own: Json = {"provider": record_set.provider, "set_code": record_set.code}
    recent = find_jobs(
        connection, jobs.c.action != REVIEW, limit=_RECENT_JOBS, module=MODULE, **own
    )
    counts = tallies_of(connection, record_set.id)
    return brief(connection, record_set) | {
        "options": record_set.record_options.to_json(),
        "formats": record_set.formats,
        "local_fields": record_set.local_fields,
        "jobs": [job.to_json() for job in recent],
        "summary": _summary(connection, record_set.id, counts).to_json(),
        "fields": outlook.changed_fields(connection, record_set, counts),
        "more_open": outlook.more_open(connection, record_set.id, counts),
        "outdated": outlook.outdated(connection, record_set.id, counts),
    }


def has_cause(level: str, code: str) -> Condition:
    return PRESENT & records.c.causes.contains(f" {level}:{code} ", autoescape=True)


def _first_with(connection: sa.Connection, set_id: int, level: str, code: str) -> list[Row]:
    blocks = sa.select(cause_blocks.c.block).filter_by(set_id=set_id, cause=f"{level}:{code}")
    blocks = blocks.where(cause_blocks.c.records > 0).order_by("block").limit(_EXAMPLE_RECORDS)
    rows: list[Row] = []
    for block in connection.scalars(blocks).all():
        if wanted := _EXAMPLE_RECORDS - len(rows):
            within = (has_cause(level, code), records.c.id < (block + 1) * CAUSE_BLOCK)
            page: Json = {"after": block * CAUSE_BLOCK - 1, "limit": wanted}
            rows += record_page(connection, set_id, *within, blobs=["verdict"], **page)
    return rows


def _add_still_published(summary: Summary, count: int) -> None:
    summary.add(Verdict(None, "", 0, "", None, [STILL_PUBLISHED()]))
    for group in summary.causes:
        if group.code == STILL_PUBLISHED.code:
            group.records = group.examples[0].records = count


def _summary(connection: sa.Connection, set_id: int, counts: outlook.Counts) -> Summary:
    """The counts come from the tallies, and each cause's wording from its first few records."""
    summary = Summary()

    def below(prefix: str) -> Counter[str]:
        return Counter(
            {k.removeprefix(prefix): n for k, n in counts.items() if k.startswith(prefix)}
        )

    causes = below("cause:")
    for cause in causes:
        level, code = cause.split(":", 1)
        for row in _first_with(connection, set_id, level, code):
            verdict = verdict_in(row)
            verdict.findings = [f for f in verdict.findings if (f.level, f.code) == (level, code)]
            summary.add(verdict)
    for group in summary.causes:
        group.records = causes[f"{Level(group.level)}:{group.code}"]
    outlook.list_private_fields(connection, set_id, summary)
    stated = outlook.rights(connection, set_id, counts)
    idle = outlook.idle_settings(connection, set_id, counts, stated)
    summary.add(Verdict(None, "", 0, "", None, idle))
    if held := counts.get("held back but live"):
        _add_still_published(summary, held)
    summary.rights = stated
    summary.accepted = counts.get("state:valid", 0)
    summary.total = summary.accepted + counts.get("state:error", 0)
    summary.content_tiers, summary.metadata_tiers = below("content:"), below("metadata:")
    summary.tiers_estimated = "estimated" in counts
    return summary
