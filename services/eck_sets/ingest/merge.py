"""Merges converted records into a set, so that none overwrites a different one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from eck_profiles.batch.collection import europeana_id_clash, id_clash, two_objects
from eck_profiles.model import UNREADABLE, Verdict
from eck_sets.ingest.duplicate_titles import Titles
from eck_sets.store import RecordState, RecordStore, StoredRecord, records
from eck_sets.store.record_store import europeana_digest
from eck_sets.store.versions import Version, digest_of


@dataclass(frozen=True)
class Pass:
    """One run of records through a set: an upload, or the set's own records once more."""

    id: str
    id_from: str | None
    # True if stored records are converted again. One that gets another's key then takes it over.
    own_records: bool = False
    # True if all other records will be withdrawn afterwards, so their ids cause no clash.
    starts_afresh: bool = False


def merge_records(
    store: RecordStore, pass_: Pass, arrivals: Sequence[Version]
) -> list[StoredRecord]:
    """Store the arrivals, and add findings for ids and titles that other records have too.

    Returns the entry of each. This flushes the store.
    """
    verdicts = [version.verdict for version in arrivals]
    keys = [verdict.id for verdict in verdicts if verdict.id]
    store.load(records.c.key.in_(keys))
    if not pass_.own_records:
        delete_resent_unkeyed(store, pass_, verdicts)
    holders = _holders_of_europeana_ids(store, pass_, verdicts)
    titles = Titles(store, verdicts)
    entries = []
    for version in arrivals:
        entry = _entry_for(store, pass_, version)
        if entry.arrived_in != pass_.id:  # or else the pass holds this very record twice
            _claim_europeana_id(holders, pass_, entry, version.verdict)
            titles.check(entry, version.verdict)
            store.put(entry, version)
            entry.arrived_in = entry.named_in = pass_.id
        entries.append(entry)
    store.flush()
    titles.flush()
    return entries


def _entry_for(store: RecordStore, pass_: Pass, version: Version) -> StoredRecord:
    verdict = version.verdict
    if verdict.id is not None:
        holder = store.entry(verdict.id)
        if not _is_another_record(holder, pass_, version):
            return holder
        verdict.findings.append(id_clash(verdict, holder.file, holder.line, holder.identifiers))
        holder.named_in = pass_.id
    content = repr(verdict.findings) if verdict.format == UNREADABLE else verdict.digest
    label = UNREADABLE if verdict.format == UNREADABLE else verdict.id or "no-id"
    key = f"{label}~{digest_of(content.encode())[:12]}"
    if key not in store.entries:
        store.load(records.c.key == key)
    unkeyed = store.entry(key)
    unkeyed.unkeyed, unkeyed.match_digest = True, next(_match_digests(pass_, verdict))
    return unkeyed


def _is_another_record(holder: StoredRecord, pass_: Pass, version: Version) -> bool:
    verdict = version.verdict
    if holder.state == RecordState.DELETED or holder.source_digest == verdict.digest:
        return False
    if holder.arrived_in == pass_.id:
        return True
    if pass_.own_records:  # an unkeyed record that is converted again still clashes
        return not pass_.starts_afresh and version.origin not in (None, holder.id)
    return two_objects(holder.identifiers, verdict.identifiers)


def _match_digests(pass_: Pass, verdict: Verdict) -> Iterator[str]:
    """What recognises a record that lacks an id: its other identifiers, its file or a folder."""
    id_field = (pass_.id_from or "lidoRecID").lower()
    others = sorted((k, v) for k, v in verdict.identifiers.items() if v and k.lower() != id_field)
    if others:
        yield digest_of(repr(others).encode())
    enclosing = accumulate(verdict.file.split("/"), lambda folder, name: f"{folder}/{name}")
    yield from (digest_of(path.encode()) for path in reversed(list(enclosing)))


def delete_resent_unkeyed(store: RecordStore, pass_: Pass, verdicts: list[Verdict]) -> None:
    """Delete the unkeyed records that these replace. One that is still faulty is stored anew."""
    earlier = (records.c.match_digest.is_not(None), records.c.arrived_in != pass_.id)
    if verdicts and store.load(records.c.match_digest > "", *earlier, limit=1):
        digests = {digest for verdict in verdicts for digest in _match_digests(pass_, verdict)}
        for unkeyed in store.load(records.c.match_digest.in_(digests), *earlier):
            store.delete(unkeyed)


def _holders_of_europeana_ids(
    store: RecordStore, pass_: Pass, verdicts: list[Verdict]
) -> dict[str | None, StoredRecord]:
    wanted = [europeana_digest(verdict.about) for verdict in verdicts if verdict.about]
    return {
        entry.europeana_digest: entry
        for entry in store.load(records.c.europeana_digest.in_(wanted))
        if not pass_.starts_afresh or entry.arrived_in == pass_.id
    }


def _claim_europeana_id(
    holders: dict[str | None, StoredRecord], pass_: Pass, entry: StoredRecord, verdict: Verdict
) -> None:
    if verdict.about and verdict.accepted:
        holder = holders.setdefault(europeana_digest(verdict.about), entry)
        if holder is not entry:
            verdict.findings.append(europeana_id_clash(verdict, holder.key))
            holder.named_in = pass_.id
