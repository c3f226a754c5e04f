"""From a document to EDM: by its format's crosswalk, by a user's mapping, or by both."""

from collections.abc import Sequence
from typing import Any

from eck_profiles.documents import Document
from eck_profiles.formats.base import Format
from eck_profiles.mapping import xslt
from eck_profiles.mapping.compiler import Rules, compiled
from eck_profiles.mapping.output import Output
from eck_profiles.mapping.run import Run
from eck_profiles.mapping.syntax import is_stylesheet
from eck_profiles.model import RecordBuilder
from eck_profiles.model.findings import Place, note_cause

SUGGESTED = note_cause(
    "table-rules-suggested",
    "No rules were given, so the columns are read as `eck rules suggest` proposes.",
    "To see or change that, run `eck rules suggest FILE --out my.rules` and pass --rules my.rules.",
    "--rules FILE",
)


def check_rules(text: str) -> None:
    """Raises `UnprocessableError` with what is wrong with the rules or the stylesheet."""
    if is_stylesheet(text):
        xslt.check(text)
    else:
        compiled(text)


def convert(kind: Format[Any], document: Document, builder: RecordBuilder) -> None:
    text = builder.options.rules
    if text and is_stylesheet(text):
        xslt.convert(text, document, builder)
        return
    layers = [compiled(text)] if text else []
    has_crosswalk = False
    if not layers or layers[0].extends:
        if suggested := kind.suggest_rules(document):
            layers.insert(0, compiled(suggested))
        else:
            has_crosswalk = True
            kind.convert(document, builder)
            builder.finish()
    if layers:
        _run(layers, document, builder, has_crosswalk)
    if layers and not text:
        builder.findings.append(SUGGESTED(at=Place(None, document.source.line)))


def _run(
    layers: Sequence[Rules], document: Document, builder: RecordBuilder, after_crosswalk: bool
) -> None:
    first, otherwise = len(builder.findings), builder.locate
    run = Run(Output(builder))
    for rules in layers:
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
