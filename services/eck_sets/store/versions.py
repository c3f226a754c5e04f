"""A record's versions: what is stored for each, and how it is read back."""

import re
import threading
from base64 import b64decode, b64encode
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Self

import sqlalchemy as sa
import zstandard

from eck_profiles.batch.spool import pack_source, pack_verdict, unpack_source, unpack_verdict
from eck_profiles.model import EdmRecord, SourceRecord, Verdict
from eck_profiles.model.flat_fields import texts_of, written_edm
from eck_profiles.pipeline import TARGETS, Outcome
from eck_sets.store.tables import versions
from eck_shared.db import Condition, Row
from eck_shared.db.words import words_of

_DATE_FIELDS = ("dcterms.created", "dcterms.issued", "dc.date")
_YEAR = re.compile(r"(?:^|(?<=/))-[0-9]{4,9}(?![0-9])|(?<![0-9])[0-9]{4}(?![0-9])")


class _Codec(threading.local):
    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=1).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_codec = _Codec()


def digest_of(*parts: bytes) -> str:
    return sha256(b"\0".join(parts)).hexdigest()[:24]


_BLOBS = ("verdict", "source", "edm", "oai_dc", "lido")


@dataclass(slots=True)
class Version:
    """A judged record, compressed for storage. Of a rejected one, only the EDM is kept, to read."""

    verdict: Verdict
    source: bytes
    searchable: dict[str, Any]
    edm: bytes | None = None
    oai_dc: bytes | None = None
    # Published LIDO mostly differs from its source only in the start tag. So `lido` holds its
    # beginning, and the rest is this many bytes from the end of the source.
    lido: bytes | None = None
    lido_tail: int = 0
    output_digest: str | None = None
    signature: str | None = None
    origin: int | None = None  # the stored record that it was made from, if not from an upload
    fields: tuple[str, ...] = ()  # of its source; they are counted, and not stored with it

    @classmethod
    def of(cls, source: SourceRecord, outcome: Outcome) -> Self:
        verdict, outputs = outcome.verdict, outcome.outputs
        packed = _codec.compress(pack_source(source))
        version = cls(verdict, packed, searchable(verdict.id, outcome.edm))
        version.fields, verdict.fields = verdict.fields, ()
        if outcome.edm is None:
            return version
        version.output_digest = digest_of(*outputs.values())
        version.edm = _codec.compress(outputs["edm"])
        if verdict.accepted:
            lido, tail = outputs["lido"], source.data.partition(b">")[2]
            version.lido_tail = len(tail) if lido.endswith(tail) else 0
            version.lido = _codec.compress(lido[: len(lido) - version.lido_tail])
            version.oai_dc = _codec.compress(outputs["oai_dc"])
        return version

    @classmethod
    def thawed(cls, item: bytes) -> Self:
        """The accepted version that `frozen` was given."""
        tail, *blobs = item.split(b" ")
        stored = dict(zip(_BLOBS, map(b64decode, blobs), strict=True))
        verdict = unpack_verdict(_codec.decompress(stored.pop("verdict")))
        stored_outputs = stored["edm"], stored["oai_dc"], stored["lido"]
        version = cls(verdict, stored["source"], {}, *stored_outputs, int(tail))
        outputs = {target: output_in(version, target) or b"" for target in TARGETS}
        version.output_digest = digest_of(*outputs.values())
        version.searchable = searchable(verdict.id, written_edm(outputs["edm"]))
        return version

    def columns(self) -> dict[str, Any]:
        outputs = {name: getattr(self, name) for name in (*_BLOBS[1:], "lido_tail")}
        return outputs | {"verdict": _codec.compress(pack_verdict(self.verdict))}


def frozen(row: Row) -> bytes:
    """An accepted row of `versions`, as an item to spool."""
    return b" ".join((b"%d" % row.lido_tail, *(b64encode(getattr(row, name)) for name in _BLOBS)))


DELETION = dict.fromkeys(_BLOBS) | {"lido_tail": 0}


def output_columns(target: str) -> list[sa.Column[Any]]:
    """What `output_in` needs to have been selected."""
    names = ("lido", "lido_tail", "source") if target == "lido" else (target,)
    return [versions.c[name] for name in names]


def output_in(row: Row | Version, target: str) -> bytes | None:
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


def is_version(record_id: Any, number: Any) -> Condition:
    """A condition to select or join `versions` by."""
    return sa.and_(versions.c.record_id == record_id, versions.c.number == number)


def searchable(key: str | None, edm: EdmRecord | None) -> dict[str, Any]:
    """The columns of the record's row in `search`."""
    texts = texts_of(edm) if edm else {}
    dates = next(filter(None, map(texts.get, _DATE_FIELDS)), [])
    years = [int(year) for date in dates if "//" not in date for year in _YEAR.findall(date)]
    fields = {name.lower(): values for name, values in texts.items()} | {"id": [key or ""]}
    return {
        "words": words_of(fields),
        "first_year": min(years, default=None),
        "last_year": max(years, default=None),
    }
