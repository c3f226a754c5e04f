"""A record's versions: what is stored for each, and how it is read back."""

import threading
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any, Self

import sqlalchemy as sa
import zstandard

from eck_profiles.pipeline import TARGETS, Outcome
from eck_profiles.source import SourceRecord
from eck_profiles.spool import pack_source, pack_verdict, unpack_source, unpack_verdict
from eck_profiles.verdict import Verdict
from eck_sets.tables import versions
from eck_shared.database import Row


class _Codec(threading.local):
    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=1).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_codec = _Codec()


def digest_of(*parts: bytes) -> str:
    return blake2b(b"\0".join(parts), digest_size=12).hexdigest()


@dataclass(slots=True)
class Version:
    """A judged record, compressed for storage. Only an accepted one has outputs."""

    verdict: Verdict
    source: bytes
    edm: bytes | None = None
    oai_dc: bytes | None = None
    # Published LIDO mostly differs from its source only in the start tag. So `lido` holds its
    # beginning, and the rest is this many bytes from the end of the source.
    lido: bytes | None = None
    lido_tail: int = 0
    output_digest: str | None = None
    origin: int | None = None  # the stored record that it was made from, if not from an upload

    @classmethod
    def of(cls, source: SourceRecord, outcome: Outcome) -> Self:
        version = cls(outcome.verdict, _codec.compress(pack_source(source)))
        if outcome.verdict.accepted:
            outputs = {t: outcome.render(t) if outcome.offers(t) else b"" for t in TARGETS}
            version.output_digest = digest_of(*outputs.values())
            version.edm = _codec.compress(outputs["edm"])
            version.oai_dc = _codec.compress(outputs["oai_dc"])
            if lido := outputs["lido"]:
                tail = source.data.partition(b">")[2]
                version.lido_tail = len(tail) if lido.endswith(tail) else 0
                version.lido = _codec.compress(lido[: len(lido) - version.lido_tail])
        return version

    @classmethod
    def from_row(cls, row: Row) -> Self:
        version = cls(verdict_in(row), row.source, row.edm, row.oai_dc, row.lido, row.lido_tail)
        if row.edm:
            version.output_digest = digest_of(*(output_in(row, t) or b"" for t in TARGETS))
        return version

    def columns(self) -> dict[str, Any]:
        accepted = self.verdict.accepted  # a clash with another record may have changed it
        return {
            "verdict": _codec.compress(pack_verdict(self.verdict)),
            "source": self.source,
            "edm": self.edm if accepted else None,
            "oai_dc": self.oai_dc if accepted else None,
            "lido": self.lido if accepted else None,
            "lido_tail": self.lido_tail,
        }


DELETION = dict.fromkeys(("verdict", "source", "edm", "oai_dc", "lido")) | {"lido_tail": 0}


def output_columns(target: str) -> list[sa.Column[Any]]:
    """What `output_in` needs to have been selected."""
    names = ("lido", "lido_tail", "source") if target == "lido" else (target,)
    return [versions.c[name] for name in names]


def output_in(row: Row, target: str) -> bytes | None:
    stored: bytes | None = getattr(row, target)
    if stored is None:
        return None
    if target == "lido" and row.lido_tail:
        return _codec.decompress(stored) + _codec.decompress(row.source)[-row.lido_tail :]
    return _codec.decompress(stored)


def packed_source_in(row: Row | Version) -> bytes:
    return _codec.decompress(row.source)


def source_in(row: Row | Version) -> SourceRecord:
    return unpack_source(packed_source_in(row))


def verdict_in(row: Row) -> Verdict:
    return unpack_verdict(_codec.decompress(row.verdict))


def is_version(record_id: Any, number: Any) -> sa.ColumnElement[bool]:
    """A condition to select or join `versions` by."""
    return sa.and_(versions.c.record_id == record_id, versions.c.number == number)
