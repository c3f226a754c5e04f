"""The record function: read, amend, judge. Every command and service calls it, so all agree."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module

from eck_profiles.checks.media import MediaFacts
from eck_profiles.checks.rules import judge
from eck_profiles.checks.tiers import grade
from eck_profiles.formats.base import Reading
from eck_profiles.formats.lido import format as lido_reader
from eck_profiles.formats.table.row import FORMATS as ROW_FORMATS
from eck_profiles.lockstep import Steps, alone
from eck_profiles.model import defaults
from eck_profiles.model.attachment import apply_note, take_note
from eck_profiles.model.edm import EdmRecord
from eck_profiles.model.findings import Level, Place, cause
from eck_profiles.model.source import UNREADABLE, SourceRecord
from eck_profiles.model.verdict import Verdict
from eck_profiles.options import RecordOptions
from eck_profiles.writers import edm as edm_writer
from eck_profiles.writers import oai_dc
from eck_shared.errors import NotSupportedError

TARGETS = ("edm", "lido", "oai_dc")
MAX_ID_LENGTH = 255
NO_OPTIONS = RecordOptions()

Amend = Callable[[EdmRecord, str | None], bool | None]
Reader = Callable[[SourceRecord, RecordOptions], Steps[Reading]]


def _loaded_late(package: str) -> Reader:
    """A run pays for importing only the formats that it meets."""

    def read(source: SourceRecord, options: RecordOptions) -> Steps[Reading]:
        reading: Reading = import_module(f"eck_profiles.formats.{package}").read(source, options)
        yield
        return reading

    return read


_MODULES = {"edm": ".reader", "marc": ".format", "dc": ".crosswalk", "ead": ".crosswalk"}
READERS: dict[str, Reader] = {
    "lido": lido_reader.read,
    **{name: _loaded_late(name + module) for name, module in _MODULES.items()},
    **dict.fromkeys(ROW_FORMATS, _loaded_late("table.format")),
}

NO_ID = cause(
    "record-id-missing",
    Level.ERROR,
    "The record has no id.",
    "Fill in the record's id, or name a field that every record has with --id-from.",
    "--id-from FIELD",
)
LONG_ID = cause(
    "record-id-too-long",
    Level.ERROR,
    f"The record's id is longer than {MAX_ID_LENGTH} characters.",
    "Shorten the id, or name another field with --id-from.",
    "--id-from FIELD",
)
UNKNOWN_FORMAT = cause(
    "record-format-unknown",
    Level.ERROR,
    "The record is in a format that cannot be read.",
    "Export the records as LIDO or EDM.",
)
FAILED = cause(
    "record-failed",
    Level.ERROR,
    "ECK failed on this record. The fault is in ECK, and the other records are not affected.",
    "Report it to ECK's maintainers, with the record.",
)

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Outcome:
    verdict: Verdict
    edm: EdmRecord | None = None
    _lido: Callable[[], bytes] | None = None  # the source itself, if that can be published

    @property
    def keeps_lido(self) -> bool:
        """Whether its LIDO is the source's own, and not written from the EDM."""
        return self._lido is not None

    def render(self, target: str) -> bytes:
        """One element in UTF-8, without an XML declaration, that can go into any XML page."""
        if target == "lido" and self._lido:
            return self._lido()
        if target == "lido" and self.edm:
            from eck_profiles.writers.lido import write  # LIDO sources seldom need it

            return write(self.edm, self.verdict.id)
        if target == "edm" and self.edm:
            return edm_writer.write(self.edm)
        if target == "oai_dc" and self.edm:
            return oai_dc.write(self.edm)
        raise NotSupportedError("format-not-offered", f"This record cannot be given as {target}.")


def process(
    source: SourceRecord,
    options: RecordOptions = NO_OPTIONS,
    *,
    amend: Amend | None = None,
    media: Mapping[str, MediaFacts] | None = None,
) -> Outcome:
    """Europeana's verdict on one record, and its EDM. A bad record gives findings, never an error.

    `amend(edm, key)` may change the EDM after the options and before the verdict, and says
    whether it took something back. `media` is what fetching the record's links showed; without it
    the content tier is an estimate.
    """
    return alone(process_in_steps(source, options, amend=amend, media=media))


def process_in_steps(
    source: SourceRecord,
    options: RecordOptions,
    *,
    amend: Amend | None = None,
    media: Mapping[str, MediaFacts] | None = None,
) -> Steps[Outcome]:
    """`process`, for a batch to run `in_lockstep`."""
    findings = list(source.findings)
    verdict = Verdict(None, source.file, source.line, source.format, None, findings)
    try:
        verdict.digest = source.digest
        if reader := READERS.get(source.format):
            source, note = take_note(source)
            reading = yield from reader(source, options)
            if options.rules and source.format not in ROW_FORMATS:
                from eck_profiles.mapping.conversion import read_xml

                reading = read_xml(reading, source, options)
            if note:
                apply_note(note, reading, options)
            _take_over(verdict, reading)
            lido = reading.lido
            if reading.edm:
                _prepare(reading.edm, verdict, options)
                if amend and amend(reading.edm, verdict.id):
                    lido = None  # the source would still show what was hidden or corrected
                verdict.findings += judge(reading.edm, reading.locate)
                if options.rights:
                    verdict.findings += defaults.contradicted_rights(
                        reading.edm, options.rights, reading.locate
                    )
                yield
                _grade(reading.edm, verdict, reading, media)
            return Outcome(verdict, reading.edm, lido)
        if source.format != UNREADABLE or verdict.accepted:
            message = f"Records in the format {source.format!r} cannot be read."
            findings.append(UNKNOWN_FORMAT(message, Place(None, source.line)))
    except Exception as error:  # one record must never stop a batch
        log.debug("Failed on %s, line %d", source.file, source.line, exc_info=True)
        message = f"ECK failed on this record: {type(error).__name__}: {error}"
        findings.append(FAILED(message, Place(None, source.line)))
    return Outcome(verdict)


def _take_over(verdict: Verdict, reading: Reading) -> None:
    verdict.findings += reading.findings
    verdict.schema_valid = reading.schema_valid
    verdict.identifiers = reading.identifiers
    verdict.persistent_id = reading.persistent_id
    if reading.key and len(reading.key) <= MAX_ID_LENGTH:
        verdict.id = reading.key
    elif reading.key:
        verdict.findings.append(LONG_ID(at=_place_of_key(verdict, reading)))
    elif reading.edm:
        at = _place_of_key(verdict, reading)
        field = at.path and at.path.rpartition("/")[2]
        message = field and f"The record has no id: {field} is empty."
        other = next(iter(reading.identifiers), None) if verdict.format in ROW_FORMATS else None
        fix = other and f"Fill it in, or pass --id-from {other!r} if every row has that."
        verdict.findings.append(NO_ID(message, at, fix=fix))


def _place_of_key(verdict: Verdict, reading: Reading) -> Place:
    path, line = reading.locate("rdf:about")
    return Place(path, line or verdict.line)


def _prepare(edm: EdmRecord, verdict: Verdict, options: RecordOptions) -> None:
    defaults.apply_options(edm, verdict.id, options)
    if verdict.format != "edm":  # other people's EDM is judged as it is
        defaults.complete(edm, verdict.id, options)
    if options.pid and verdict.id and not (verdict.persistent_id or edm.cho.states("edm:pid")):
        verdict.persistent_id = defaults.give_pid(edm, verdict.id, options.pid)


def _grade(
    edm: EdmRecord, verdict: Verdict, reading: Reading, media: Mapping[str, MediaFacts] | None
) -> None:
    tiers = grade(edm, media, reading.locate)
    verdict.content_tier, verdict.metadata_tier = tiers.content, tiers.metadata
    verdict.tiers_estimated = tiers.estimated
    verdict.findings += tiers.findings
    verdict.about = edm.cho.about if verdict.id else None
    verdict.titles = tuple(value.text for value in edm.cho.properties.get("dc:title", ()))
    links = edm.aggregation.properties
    shown = [value.text for name in defaults.MEDIA_PROPERTIES for value in links.get(name, ())]
    verdict.media = tuple(dict.fromkeys((*shown, *reading.media)))
