"""Takes judged records into a set, so that none overwrites a different one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from eck_profiles.batch.collection import europeana_id_clash, id_clash, two_objects
from eck_profiles.model.source import UNREADABLE
from eck_profiles.model.verdict import Verdict
from eck_sets.ingest.duplicate_titles import Titles
from eck_sets.store.record_store import Entry, Ledger, RecordState, europeana_digest
from eck_sets.store.tables import records
from eck_sets.store.versions import Version, digest_of


@dataclass(frozen=True)
class Pass:
    """One run of records through a set: an upload, or the set's own records once more."""

    id: str
    id_from: str | None
    # The records are the set's own, so whatever held their keys before gives way to them.
    own_records: bool = False
    # Entries that the pass does not bring will be withdrawn, and so hold no Europeana id.
    starts_afresh: bool = False


def take_in(ledger: Ledger, this: Pass, arrivals: Sequence[Version]) -> list[Entry]:
    """Store the arrivals, adding to their verdicts what only other records can show.

    Returns the entry that each went to. The ledger is spent afterwards.
    """
    verdicts = [version.verdict for version in arrivals]
    keys = [verdict.id for verdict in verdicts if verdict.id]
    ledger.load(records.c.key.in_(keys))
    if not this.own_records:
        retire_mended_strays(ledger, this, verdicts)
    holders = _holders_of_europeana_ids(ledger, this, verdicts)
    titles = Titles(ledger, verdicts)
    entries = []
    for version in arrivals:
        entry = _entry_for(ledger, this, version)
        if entry.arrived_in != this.id:  # else it is the same bytes twice
            _claim_europeana_id(holders, this, entry, version.verdict)
            titles.check(entry, version.verdict)
            ledger.put(entry, version)
            entry.arrived_in = entry.named_in = this.id
        entries.append(entry)
    ledger.flush()
    titles.flush()
    return entries


def _entry_for(ledger: Ledger, this: Pass, version: Version) -> Entry:
    verdict = version.verdict
    if verdict.id is not None:
        holder = ledger.entry(verdict.id)
        if not _is_another_record(holder, this, version):
            return holder
        verdict.findings.append(id_clash(verdict, holder.file, holder.line, holder.identifiers))
        holder.named_in = this.id
    content = repr(verdict.findings) if verdict.format == UNREADABLE else verdict.digest
    label = UNREADABLE if verdict.format == UNREADABLE else verdict.id or "no-id"
    key = f"{label}~{digest_of(content.encode())[:12]}"
    if key not in ledger.entries:
        ledger.load(records.c.key == key)
    stray = ledger.entry(key)
    stray.stray, stray.trace = True, next(_traces(this, verdict))
    return stray


def _is_another_record(holder: Entry, this: Pass, version: Version) -> bool:
    verdict = version.verdict
    if holder.state == RecordState.DELETED or holder.source_digest == verdict.digest:
        return False
    if holder.arrived_in == this.id:
        return True
    if this.own_records:  # a stray that is converted again still clashes with the first
        return not this.starts_afresh and version.origin not in (None, holder.id)
    return two_objects(holder.identifiers, verdict.identifiers)


def _traces(this: Pass, verdict: Verdict) -> Iterator[str]:
    """How a record is known without its id: by its other identifiers, or else by its file."""
    id_field = (this.id_from or "lidoRecID").lower()
    others = sorted((k, v) for k, v in verdict.identifiers.items() if v and k.lower() != id_field)
    if others:
        yield digest_of(repr(others).encode())
    enclosing = accumulate(verdict.file.split("/"), lambda folder, name: f"{folder}/{name}")
    yield from (digest_of(path.encode()) for path in reversed(list(enclosing)))


def retire_mended_strays(ledger: Ledger, this: Pass, verdicts: list[Verdict]) -> None:
    """A stray gives way when it is sent again. If it is still faulty, it comes straight back."""
    earlier = (records.c.trace.is_not(None), records.c.arrived_in != this.id)
    if verdicts and ledger.load(records.c.trace > "", *earlier, limit=1):
        traces = {trace for verdict in verdicts for trace in _traces(this, verdict)}
        for stray in ledger.load(records.c.trace.in_(traces), *earlier):
            ledger.delete(stray)


def _holders_of_europeana_ids(
    ledger: Ledger, this: Pass, verdicts: list[Verdict]
) -> dict[str | None, Entry]:
    wanted = [europeana_digest(verdict.about) for verdict in verdicts if verdict.about]
    return {
        entry.europeana_digest: entry
        for entry in ledger.load(records.c.europeana_digest.in_(wanted))
        if not this.starts_afresh or entry.arrived_in == this.id
    }


def _claim_europeana_id(
    holders: dict[str | None, Entry], this: Pass, entry: Entry, verdict: Verdict
) -> None:
    if verdict.about and verdict.accepted:
        holder = holders.setdefault(europeana_digest(verdict.about), entry)
        if holder is not entry:
            verdict.findings.append(europeana_id_clash(verdict, holder.key))
            holder.named_in = this.id
