"""Reads one LIDO record: parse, check against the schema, hide, convert."""

import re
from functools import partial

from eck_profiles.findings import Finding, Level, Place, cause
from eck_profiles.hiding import hide, parse_path
from eck_profiles.lido import crosswalk, fields, identifiers, publish, schema
from eck_profiles.lido.walk import Walk
from eck_profiles.links import record_uri
from eck_profiles.options import RecordOptions
from eck_profiles.parsing import parse_record
from eck_profiles.reading import Reading
from eck_profiles.source import SourceRecord

UNKNOWN_ID_FIELD = cause(
    "option-id-from-unknown",
    Level.ERROR,
    "--id-from names no field that can identify a LIDO record.",
    f"Pass --id-from with one of {', '.join(identifiers.FIELDS)}.",
    "--id-from FIELD",
)
BAD_HIDE = cause(
    "option-hide-unknown",
    Level.ERROR,
    "--hide names no LIDO element, so what it was meant to hide would be published.",
    'Write an element\'s name or a path, such as repositorySet@lido:type="former"/repositoryName.',
    "--hide PATH",
)

_BARE_ATTRIBUTE = re.compile(rb" (?:type|pref|formatResource)=")


def read(source: SourceRecord, options: RecordOptions) -> Reading:
    root = parse_record(source)
    if isinstance(root, Finding):
        return Reading([root], schema_valid=False)
    findings = schema.check(root, source)
    is_valid = not any(finding.level is Level.ERROR for finding in findings)
    if options.lenient:
        findings = [_as_warning(finding) for finding in findings]
    key_field = identifiers.key_field(options.id_from)
    if faults := _option_faults(options, key_field, Place(None, source.line)):
        return Reading(findings + faults, schema_valid=is_valid)
    assert key_field
    if options.hide:
        hide(root, options.hide)
    if root.tag[0] != "{" or (not is_valid and _BARE_ATTRIBUTE.search(source.data)):
        publish.qualify(root)
    found = identifiers.find(root)
    texts = {name: list(dict.fromkeys(text for text, _ in ids)) for name, ids in found.items()}
    key = texts[key_field][0] if key_field in texts else None
    walk = Walk(record_uri(options.base_uri, key or ""), source.line, options)
    identifiers.add_identifiers(walk, found)
    media = crosswalk.convert(walk, root)
    return Reading(
        findings + walk.findings,
        key=key,
        edm=walk.edm,
        schema_valid=is_valid,
        identifiers=texts,
        persistent_id=walk.edm.cho.first("edm:pid") or texts.get("objectPublishedID", [None])[0],
        media=media,
        locate=partial(fields.locate, walk, key_field),
        lido=partial(publish.published, source, options.hide),
    )


def _as_warning(finding: Finding) -> Finding:
    return finding._replace(level=Level.WARNING) if finding.level is Level.ERROR else finding


def _option_faults(options: RecordOptions, key_field: str | None, at: Place) -> list[Finding]:
    faults = [
        BAD_HIDE(f"--hide {path!r} names no LIDO element.", at)
        for path in options.hide
        if parse_path(path) is None
    ]
    if key_field is None:
        message = f"--id-from {options.id_from!r} is not a field that identifies a LIDO record."
        faults.append(UNKNOWN_ID_FIELD(message, at))
    return faults
