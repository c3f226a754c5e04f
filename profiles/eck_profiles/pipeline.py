"""The record function. Every command and service calls it, so they all give the same verdict."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from eck_profiles.checks.copyright import makers_too_recent
from eck_profiles.checks.media import MediaFacts
from eck_profiles.checks.private_values import private_values
from eck_profiles.checks.rules import NO_RIGHTS, judge
from eck_profiles.checks.tiers import grade
from eck_profiles.documents import Document, key_at
from eck_profiles.documents.corrections import correct_source
from eck_profiles.formats import registry
from eck_profiles.formats.base import Format, Key, UnreadableError
from eck_profiles.formats.screen import screen
from eck_profiles.mapping.conversion import convert
from eck_profiles.model import (
    UNREADABLE,
    EdmRecord,
    Locator,
    Options,
    RecordBuilder,
    SourceRecord,
    Verdict,
    defaults,
    licences,
)
from eck_profiles.model.amendments import (
    HIDDEN_AGAIN,
    HIDE,
    Amendment,
    Change,
    apply_amendments,
    objections,
)
from eck_profiles.model.attachment import ENTITY, add_media
from eck_profiles.model.decisions import decisions_used
from eck_profiles.model.findings import Finding, Place, error_cause
from eck_profiles.options import RecordOptions
from eck_profiles.values.links import record_uri
from eck_profiles.writers import edm as edm_writer
from eck_profiles.writers import lido as lido_writer
from eck_profiles.writers import oai_dc
from eck_shared.errors import NotSupportedError

_WRITERS: dict[str, Callable[[EdmRecord, str | None], bytes]] = {
    "edm": lambda edm, _key: edm_writer.write(edm),
    "lido": lido_writer.write,
    "oai_dc": lambda edm, _key: oai_dc.write(edm),
}
TARGETS = tuple(_WRITERS)
MAX_ID_LENGTH = 255
NO_OPTIONS = RecordOptions()

Amend = Callable[[EdmRecord, str | None], bool | None]

NO_ID = error_cause(
    "record-id-missing",
    "The record has no id.",
    "Fill in the record's id, or name a field that every record has with --id-from.",
    "--id-from FIELD",
)
LONG_ID = error_cause(
    "record-id-too-long",
    f"The record's id is longer than {MAX_ID_LENGTH} characters.",
    "Shorten the id, or name another field with --id-from.",
    "--id-from FIELD",
)
UNKNOWN_FORMAT = error_cause(
    "record-format-unknown",
    "The record is in a format that cannot be read.",
    "Export the records as LIDO or EDM.",
)
FAILED = error_cause(
    "record-failed",
    "ECK failed on this record. The fault is in ECK, and the other records are not affected.",
    "Report it to ECK's maintainers, with the record.",
)

log = logging.getLogger(__name__)


@dataclass(slots=True)
class Outcome:
    verdict: Verdict
    edm: EdmRecord | None = None
    document: Document | None = None  # without what is hidden, and with its corrections
    outputs: dict[str, bytes] = field(default_factory=dict)  # by target
    _own: dict[str | None, Callable[[], bytes]] = field(default_factory=dict)  # the source itself

    @property
    def keeps_lido(self) -> bool:
        """Whether its LIDO is the source's own, and not written from the EDM."""
        return "lido" in self._own

    def render(self, target: str) -> bytes:
        """One element in UTF-8, without an XML declaration, that can go into any XML page."""
        if target in self._own:
            return self._own[target]()
        if target in _WRITERS and self.edm:
            return _WRITERS[target](self.edm, self.verdict.id)
        raise NotSupportedError("format-not-offered", f"This record cannot be given as {target}.")


def process(
    source: SourceRecord,
    options: Options = NO_OPTIONS,
    *,
    amend: Amend | None = None,
    media: Mapping[str, MediaFacts] | None = None,
    amendments: Sequence[Change] = (),
    targets: Sequence[str] = (),
    targets_if_rejected: Sequence[str] = (),
    with_fields: bool = False,
) -> Outcome:
    """Europeana's verdict on one record, and its EDM. A bad record gives findings, never an error.

    `amend(edm, key)` may change the EDM after the options and `amendments`, and says whether it
    took something back. `media` is what fetching the record's links showed; without it the content
    tier is an estimate. The `targets` are rendered here, so that a fault in that is a finding.
    `with_fields` lists the source's fields in the verdict.
    """
    kind, at = registry.formats().get(source.format), Place(None, source.line)
    verdict = Verdict(None, source.file, source.line, source.format, None, list(source.findings))
    outcome = Outcome(verdict)
    try:
        verdict.digest = source.digest
        verdict.findings += objections(amendments, verdict.digest, at)
        if kind is None:
            if source.format != UNREADABLE or verdict.accepted:
                message = f"Records in the format {source.format!r} cannot be read."
                verdict.findings.append(UNKNOWN_FORMAT(message, at))
            return outcome
        edits = [change for change in amendments if isinstance(change, Amendment)]
        document = outcome.document = _read(kind, source, options, bool(edits), verdict)
        screen(kind, document, options)
        key = _identify(kind, document, options, verdict)
        builder = _map(kind, document, options, key, verdict)
        # Taken now, so that no amendment can hide a wording from an open default.
        wordings = [] if licences.is_settled(builder.edm) else licences.wordings_of(builder)
        is_own = _amend(builder.edm, document, edits)
        if amend and amend(builder.edm, verdict.id):
            is_own = False
        _judge(builder, key, wordings, media, verdict)
        verdict.findings += private_values(
            builder.edm, document, bool(kind.published_as) and is_own
        )
        verdict.matches = document.matches | decisions_used(builder.edm, options)
        if with_fields or not all(verdict.matches.values()):
            verdict.fields = tuple(sorted(document.field_paths()))
        outcome.edm = builder.edm
        if kind.published_as and is_own:
            outcome._own = {kind.published_as: partial(kind.publish, document)}
        for target in targets if verdict.accepted else targets_if_rejected:
            outcome.outputs[target] = outcome.render(target)
        return outcome
    except UnreadableError as error:
        verdict.findings += error.findings
    except Exception as error:  # one record must never stop a batch
        log.debug("Failed on %s, line %d", source.file, source.line, exc_info=True)
        message = f"ECK failed on this record: {type(error).__name__}: {error}"
        verdict.findings.append(FAILED(message, at))
    return Outcome(verdict, None, outcome.document)


def verdict_on(source: SourceRecord, options: Options) -> Verdict:
    return process(source, options).verdict


def _read(
    kind: Format[Any], source: SourceRecord, options: Options, is_amended: bool, verdict: Verdict
) -> Document:
    verdict.schema_valid = False if kind.has_schema else None  # in case it cannot be parsed
    verbatim = bool(is_amended or options.hide or options.rules)
    document: Document = kind.parse(source, options, verbatim)
    verdict.findings += document.findings
    document.findings = verdict.findings
    verdict.schema_valid = kind.validate(document, options)
    return document


def _identify(kind: Format[Any], document: Document, options: Options, verdict: Verdict) -> Key:
    key = kind.key(document, options)
    if options.rules and not options.id_from and (path := options.key_rule):
        value = key_at(document, path)
        key.text, key.origins = value.text or None, value.origins
        key.place, key.about = document.place_at(path), None
    if attachment := document.source.attachment:
        key.text, key.origins = attachment.key, ()
        key.identifiers[ENTITY] = [attachment.key]
    verdict.identifiers, verdict.persistent_id = key.identifiers, key.persistent_id
    verdict.id = key.text if len(key.text or "") <= MAX_ID_LENGTH else None
    return key


def _map(
    kind: Format[Any], document: Document, options: Options, key: Key, verdict: Verdict
) -> RecordBuilder:
    about = record_uri(options.base_uri, key.text or "") if key.about is None else key.about
    builder = RecordBuilder(about, options, document, partial(kind.locate, document))
    if key.aggregation is not None:
        defaults.name_aggregation(builder.edm, key.aggregation)
    convert(kind, document, builder)
    edm = builder.edm
    edm.key_origins = key.origins
    if not verdict.id:
        verdict.findings.append(_key_fault(key, verdict))
    if options.rights or options.rights_map or not kind.is_edm:
        licences.take_from_words(builder)
    if (attachment := document.source.attachment) and attachment.media:
        add_media(edm, attachment.media, options)
    defaults.apply_options(edm, verdict.id, options)
    if not kind.is_edm:
        defaults.complete(edm, about)
    if options.pid and verdict.id and not (verdict.persistent_id or edm.cho.states("edm:pid")):
        verdict.persistent_id = defaults.give_pid(edm, verdict.id, options.pid)
    return builder


def _key_fault(key: Key, verdict: Verdict) -> Finding:
    at = Place(key.place.path, key.place.line or verdict.line)
    if key.text:
        return LONG_ID(at=at)
    name = at.path and at.path.rpartition("/")[2]
    return NO_ID(name and f"The record has no id: {name} is empty.", at, fix=key.advice)


def _amend(edm: EdmRecord, document: Document, edits: list[Amendment]) -> bool:
    """Returns whether the document can still stand for the record."""
    given = len(edits)
    edits = [each for edit in edits for each in edit.followed(edm, document.paths_behind)]
    if len(edits) > given:
        document.findings.append(HIDDEN_AGAIN(at=Place(None, document.source.line)))
    lost = apply_amendments(edits, edm) if edits else []
    hidden = [edit.old for edit in edits if edit.action == HIDE and edit.old]
    if (lost or hidden) and not correct_source(document, edm, lost, hidden):
        return False
    attachment = document.source.attachment
    return not (attachment and attachment.media)  # the source does not name these files


def _judge(
    builder: RecordBuilder,
    key: Key,
    wordings: licences.Wordings,
    media: Mapping[str, MediaFacts] | None,
    verdict: Verdict,
) -> None:
    edm = builder.edm
    locate = Locator(
        lambda name: key.place if name == "rdf:about" else builder.locate(name),
        builder.source.line_of,
    )
    undecided = licences.undecided(builder, wordings) if wordings else []
    # A record that is held back must not be told to pass --rights, which is what held it back.
    silenced = NO_RIGHTS.code if undecided and licences.hold_back(builder, undecided) else None
    verdict.wordings = tuple({licences.as_listed(value.text): 0 for value, _ in undecided})
    verdict.findings += [each for each in judge(edm, locate) if each.code != silenced]
    verdict.findings += makers_too_recent(edm, locate)
    for statement in edm.aggregation.properties.get("edm:rights", ())[:1]:
        verdict.rights, verdict.rights_from = statement.text, licences.source_of(statement)
    tiers = grade(edm, media, locate)
    verdict.content_tier, verdict.metadata_tier = tiers.content, tiers.metadata
    verdict.tiers_estimated = tiers.estimated
    verdict.findings += tiers.findings
    verdict.about = edm.cho.about if verdict.id else None
    verdict.titles = tuple(value.text for value in edm.cho.properties.get("dc:title", ()))
    links = edm.aggregation.properties
    shown = [value.text for name in defaults.MEDIA_PROPERTIES for value in links.get(name, ())]
    verdict.media = tuple(dict.fromkeys((*shown, *builder.media)))
