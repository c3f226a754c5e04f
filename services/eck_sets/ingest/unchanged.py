"""Recognises the records of an upload that the set holds already, so they are not judged again.

A record's signature covers all that its verdict depends on: its bytes, the options and the code.
"""

import json
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import compress
from operator import not_
from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa

import eck_profiles
from eck_profiles.batch.spool import read_chunk, spooled_sources, write_chunk
from eck_profiles.model import SourceRecord, Verdict
from eck_profiles.options import RecordOptions
from eck_sets.ingest import duplicate_titles
from eck_sets.store import records
from eck_sets.store.tables import versions
from eck_sets.store.versions import digest_of, is_version, verdict_in


class Signed(NamedTuple):
    signature: str
    file: str
    line: int


@cache
def _code() -> bytes:
    folder = Path(eck_profiles.__file__).parent
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".py", ".txt"))
    return digest_of(*map(Path.read_bytes, files)).encode()


@lru_cache(maxsize=4)
def _setting(options: RecordOptions) -> bytes:
    return digest_of(_code(), json.dumps(options.to_json(), sort_keys=True).encode()).encode()


def signature_of(source: SourceRecord, options: RecordOptions) -> str:
    noticed = [finding[:3] for finding in source.findings]
    in_zip = ".zip/" in source.file.lower()  # where its media are looked for
    facts = (source.digest, source.format, source.version, noticed, in_zip)
    return digest_of(_setting(options), json.dumps(facts).encode())


def sign_chunk(folder: Path, options: RecordOptions, index: int) -> tuple[int, list[Signed]]:
    sources = spooled_sources(folder, index)
    return index, [Signed(signature_of(s, options), s.file, s.line) for s in sources]


class Known(NamedTuple):
    id: int
    verdict: Verdict
    has_moved: bool


def recognise(
    connection: sa.Connection, set_id: int, pass_id: str, signed: list[Signed]
) -> dict[int, Known]:
    """Note that they came again, and return them by their positions in the chunk."""
    found = dict(_look_up(connection, set_id, signed))
    repeating = {
        at: known for at, known in found.items() if duplicate_titles.repeats(known.verdict)
    }
    _note(connection, pass_id, [known for at, known in found.items() if at not in repeating])
    if repeating:  # the record whose title they repeat may be about to change
        verdicts = [known.verdict for known in repeating.values()]
        still = duplicate_titles.still_repeat(connection, set_id, pass_id, verdicts)
        _note(connection, pass_id, list(compress(repeating.values(), still)))
        for at in compress(repeating, map(not_, still)):
            del found[at]
    return found


def _look_up(
    connection: sa.Connection, set_id: int, signed: list[Signed]
) -> Iterator[tuple[int, Known]]:
    held = connection.execute(
        sa.select(*records.c["id", "signature", "file", "line"], versions.c.verdict)
        .join(versions, is_version(records.c.id, records.c.version))
        .where(records.c.set_id == set_id, records.c.signature.in_([s.signature for s in signed]))
    )
    by_signature = {row.signature: row for row in held.all()}
    for position, (signature, file, line) in enumerate(signed):
        if row := by_signature.get(signature):
            verdict, has_moved = verdict_in(row), (row.file, row.line) != (file, line)
            # A curator looks up the lines of a rejected record, so they must be the new file's.
            if verdict.accepted or not has_moved:
                yield position, Known(row.id, _at(verdict, file, line), has_moved)


def _note(connection: sa.Connection, pass_id: str, found: list[Known]) -> None:
    came = records.update().where(records.c.id.in_([known.id for known in found]))
    connection.execute(came.values(arrived_in=pass_id, named_in=pass_id))
    if moved := [
        {"row": record_id, "file": verdict.file, "line": verdict.line}
        for record_id, verdict, has_moved in found
        if has_moved
    ]:
        connection.execute(records.update().where(records.c.id == sa.bindparam("row")), moved)


def _at(verdict: Verdict, file: str, line: int) -> Verdict:
    if shift := line - verdict.line:
        verdict.findings = [f._replace(line=f.line and f.line + shift) for f in verdict.findings]
    verdict.file, verdict.line = file, line
    return verdict


def leave_to_judge(folder: Path, index: int, positions: list[int]) -> None:
    if positions:
        write_chunk(folder, index, (b"%d" % position for position in positions))


def chunks_left(folder: Path) -> list[int]:
    return sorted(int(path.name) for path in folder.glob("*") if path.name.isdigit())


def sources_left(job_folder: Path, folder: Path, index: int) -> list[SourceRecord]:
    sources = list(spooled_sources(job_folder, index))
    return [sources[int(position)] for position in read_chunk(folder, index)]
