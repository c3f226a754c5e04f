"""From a document to EDM: by its format's crosswalk, by a user's mapping, or by both."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from eck_profiles.documents import Document
from eck_profiles.formats.base import Format, UnreadableError
from eck_profiles.mapping import xslt
from eck_profiles.mapping.compiler import Rules, compiled
from eck_profiles.mapping.output import Output
from eck_profiles.mapping.run import Run
from eck_profiles.mapping.syntax import is_stylesheet
from eck_profiles.model import RecordBuilder, Value, reference
from eck_profiles.model.decisions import CHOSEN, CONSTANT
from eck_profiles.model.findings import Place, note_cause, warning_cause
from eck_profiles.model.licences import (
    is_settled,
    source_of,
    take_from_words,
    wordings_of,
)
from eck_profiles.model.texts import origins_of
from eck_profiles.values import rights
from eck_profiles.values.rights_wordings import agrees, is_mere_credit, names_credit

SUGGESTED = note_cause(
    "table-rules-suggested",
    "No rules were given, so the columns are read as `eck rules suggest` proposes.",
    "To see or change that, run `eck rules suggest FILE --out my.rules` and pass --rules my.rules.",
    "--rules FILE",
)


FIXED_RIGHTS = warning_cause(
    "mapping-rights-fixed",
    "The mapping gives every record one licence, though this record has another of its own.",
    "Remove the fixed licence from the mapping, and pass it as --rights, which only fills gaps.",
)


def check_rules(text: str) -> None:
    """Raises `UnprocessableError` with what is wrong with the rules or the stylesheet."""
    if is_stylesheet(text):
        xslt.check(text)
    else:
        compiled(text)


def convert(kind: Format[Any], document: Document, builder: RecordBuilder) -> None:
    text = builder.options.rules
    if not text:
        _by_layers([], kind, document, builder)
    elif is_stylesheet(text):
        xslt.convert(text, document, builder)
        _heed_own_rights(kind, document, builder, None)
    else:
        run = _by_layers([compiled(text)], kind, document, builder)
        _heed_own_rights(kind, document, builder, run)
    if not is_settled(builder.edm):
        builder.rights_words += _unmapped_rights(kind, document, builder)


def _by_layers(
    own: list[Rules], kind: Format[Any], document: Document, builder: RecordBuilder
) -> Run | None:
    """The format's crosswalk or suggestion, unless the user's rules replace it; then those."""
    suggested, has_crosswalk = None, False
    if not own or own[0].extends:
        suggested = kind.suggest_rules(document)
        if has_crosswalk := not suggested:
            kind.convert(document, builder)
            builder.finish()
    layers = [compiled(suggested), *own] if suggested else own
    run = _run(layers, document, builder, has_crosswalk) if layers else None
    if run and own:
        document.matches |= run.matches
    elif run:
        builder.findings.append(SUGGESTED(at=Place(None, document.source.line)))
    return run


def _heed_own_rights(
    kind: Format[Any], document: Document, builder: RecordBuilder, run: Run | None
) -> None:
    """A mapping that gives all records one licence, or none, does not undo what each one says."""
    statements = builder.edm.aggregation.properties.get("edm:rights", [])
    fixed = next((each for each in statements if source_of(each) == "rule"), None)
    if statements and (not fixed or CHOSEN in fixed.origins):
        return
    unmapped = _without_mapping(kind, document, builder)
    own = [*(run.output.replaced_rights if run else ())]
    own += unmapped.edm.aggregation.properties.get("edm:rights", ())
    own = [each for each in own if source_of(each) in ("record", "decision")]
    words = [value for _, value in wordings_of(unmapped)]
    if not fixed:
        builder.rights_words += [*own, *words]
        return
    words += [value for _, value in wordings_of(builder)]
    if run and not run.tested.isdisjoint(origins_of([*own, *words])):
        origins = (CHOSEN if each == CONSTANT else each for each in fixed.origins)
        statements[:] = [reference(fixed.text, *origins)]
        return
    builder.rights_words += words
    if own and own[0].text != fixed.text:
        # A stylesheet's condition may have tested the record's rights, which ECK cannot see.
        is_kept = CONSTANT in fixed.origins and rights.is_more_open(fixed.text, own[0].text)
        statements[:] = own[:1] if is_kept else statements
        outcome = "keeps its own, which is less open" if is_kept else "gets that of the mapping"
        message = (
            f"The mapping gives {fixed.text} to a record that says {own[0].text}. It {outcome}."
        )
        builder.findings.append(FIXED_RIGHTS(message, builder.locate("edm:rights")))


def _unmapped_rights(kind: Format[Any], document: Document, builder: RecordBuilder) -> list[Value]:
    """`All rights reserved` holds back an open default from a hidden or unknown column too.

    They are given as references, so that no address is taken from a field that nobody mapped.
    """
    options = builder.options
    if options.rights and not (
        rights.allows_reuse(options.rights) or options.rights_map or options.rules
    ):
        return []
    found = [
        reference(f"{path} (hidden)")  # its text must show in no report
        for path, text in document.unseen_rights
        if not (is_mere_credit(text, names_credit(path)) or agrees(text, options.rights or ""))
    ]
    spoken = (
        [] if kind.maps_all_rights else list(filter(document.speaks_of_rights, document.leaves()))
    )
    if spoken:
        said = (value for _, name, value in builder.edm.statements() if name.endswith(":rights"))
        read = set(document.leaves_behind(origins_of([*said, *builder.rights_words])))
        found += [reference(document.text_of(leaf), leaf) for leaf in spoken if leaf not in read]
    return found


def _without_mapping(kind: Format[Any], document: Document, mapped: RecordBuilder) -> RecordBuilder:
    builder = RecordBuilder(mapped.edm.cho.about, mapped.options, document, mapped.locate)
    reported = len(document.findings)
    with suppress(UnreadableError):
        _by_layers([], kind, document, builder)
        take_from_words(builder)
    del document.findings[reported:]
    return builder


def _run(
    layers: Sequence[Rules], document: Document, builder: RecordBuilder, after_crosswalk: bool
) -> Run:
    first, otherwise = len(builder.findings), builder.locate
    run = Run(Output(builder))
    for rules in layers:
        run.matches.clear()  # only those of the user's own rules, which come last, are kept
        run.apply(rules.steps, document)
    run.output.finish()
    builder.findings[first:first] = run.unknown.values()

    def locate(name: str) -> Place:
        planned = (rules.paths.get(name) for rules in reversed(layers))
        path = run.paths.get(name) or next(filter(None, planned), "")
        if not path and name == "edm:isShownAt":  # either link would do
            return locate("edm:isShownBy")
        return otherwise(name) if after_crosswalk and not path else document.place_at(path)

    builder.locate = locate
    return run
