"""Reads one LIDO record: parse, check against the schema, hide, convert."""

import re
from functools import cache, partial

from eck_profiles.documents.paths import hide, parse_path
from eck_profiles.formats.base import Reading
from eck_profiles.formats.lido import crosswalk, document, identifiers, publication
from eck_profiles.formats.lido.elements import Element, Walk, name_of
from eck_profiles.formats.lido.schema import causes, check
from eck_profiles.formats.lido.schema.table import LATEST, NAMESPACE, elements
from eck_profiles.formats.xml import parse_record
from eck_profiles.lockstep import Steps
from eck_profiles.model.findings import Finding, Level, Place, cause
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values.links import record_uri
from eck_shared.xml import safexml

UNKNOWN_ID_FIELD = cause(
    "option-id-from-unknown",
    Level.ERROR,
    "--id-from names no field that can identify a LIDO record.",
    f"Pass --id-from with one of {', '.join(identifiers.FIELDS)}.",
    "--id-from FIELD",
)
BAD_HIDE = cause(
    "option-hide-unknown",
    Level.WARNING,
    "--hide names no LIDO element, so it hides nothing.",
    'Write an element\'s name or a path, such as repositorySet@lido:type="former"/repositoryName.',
    "--hide PATH",
)

# Text with markup in it, and a record that is published rewritten.
_NEED_EVERY_SPACE = (causes.MARKUP.code, causes.NO_NAMESPACE.code)


def read(source: SourceRecord, options: RecordOptions) -> Steps[Reading]:
    exact = bool(options.hide) or b"<![CDATA[" in source.data  # space beside it is part of a text
    root = parse_record(source, indentation=exact)
    if isinstance(root, Finding):
        return Reading([root], schema_valid=False)
    yield
    findings = check.check(root, source)
    yield
    is_valid = not any(finding.level is Level.ERROR for finding in findings)
    if not exact and any(finding.code in _NEED_EVERY_SPACE for finding in findings):
        root = safexml.parse(source.data)
    if options.lenient:
        findings = [_as_warning(finding) for finding in findings]
    key_field = identifiers.key_field(options.id_from)
    at = Place("lido", source.line)
    if key_field is None:
        message = f"--id-from {options.id_from!r} is not a field that identifies a LIDO record."
        return Reading([*findings, UNKNOWN_ID_FIELD(message, at)], schema_valid=is_valid)
    changed = False
    if options.hide:
        findings += [fault for path in options.hide if (fault := _hide_fault(root, path, at))]
        # A comment may hold a copy of what is hidden.
        changed = hide(root, options.hide) or b"<!--" in source.data
    lacks_namespace = not str(root.tag).startswith(f"{{{NAMESPACE}}}")
    if lacks_namespace or (not is_valid and b" type=" in source.data):
        publication.qualify(root)
    found = identifiers.find(root)
    texts = {name: list(dict.fromkeys(text for text, _ in ids)) for name, ids in found.items()}
    key = texts[key_field][0] if key_field in texts else None
    walk = Walk(record_uri(options.base_uri, key or ""), source.line, options)
    identifiers.add_identifiers(walk, found)
    yield
    media = yield from crosswalk.convert(walk, root)
    yield
    return Reading(
        findings + walk.findings,
        key=key,
        edm=walk.edm,
        schema_valid=is_valid,
        identifiers=texts,
        persistent_id=walk.edm.cho.first("edm:pid") or texts.get("objectPublishedID", [None])[0],
        media=media,
        locate=partial(document.locate, walk, key_field),
        lido=partial(publication.published, source, root, changed or lacks_namespace, is_valid),
    )


def _as_warning(finding: Finding) -> Finding:
    return finding._replace(level=Level.WARNING) if finding.level is Level.ERROR else finding


def _hide_fault(root: Element, path: str, at: Place) -> Finding | None:
    """A slip in `--hide` must not publish a valuation or a storage place unnoticed."""
    steps = parse_path(path)
    if steps is None and re.search(r"[/@\[]", path):
        return BAD_HIDE(f"--hide {path!r} cannot be read as a path.", at, level=Level.ERROR)
    unknown = {step.name for step in steps or ()} - _element_names()
    if steps and unknown:  # the export may have elements of its own
        unknown -= {name_of(element.tag).lower() for element in root.iter("*")}
    if unknown or not steps:
        return BAD_HIDE(f"--hide {path!r} names no LIDO element, so it hides nothing.", at)
    return None


@cache
def _element_names() -> frozenset[str]:
    return frozenset(name.lower() for name in elements(LATEST))
