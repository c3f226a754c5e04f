"""Reads a record by a user's mapping, in place of its format's crosswalk or after it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from eck_profiles.documents.paths import hide
from eck_profiles.documents.xml import Element, MarcSource, Source, XmlSource
from eck_profiles.formats.base import Reading
from eck_profiles.formats.dc.crosswalk import LEFT_OUT
from eck_profiles.formats.ead.crosswalk import drop_internal
from eck_profiles.formats.edm.keys import renamed
from eck_profiles.formats.marc.format import hide_fields
from eck_profiles.formats.xml import parse_record
from eck_profiles.mapping import xslt
from eck_profiles.mapping.commands import Template
from eck_profiles.mapping.compiler import Rules, compiled
from eck_profiles.mapping.output import Output
from eck_profiles.mapping.run import Run
from eck_profiles.mapping.syntax import is_stylesheet
from eck_profiles.model.builder import Draft
from eck_profiles.model.edm import EdmRecord
from eck_profiles.model.findings import Finding, Level, Place
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values.links import record_uri


def check(text: str) -> None:
    """Raises `UnprocessableError` with what is wrong with the rules or the stylesheet."""
    if is_stylesheet(text):
        xslt.check(text)
    else:
        compiled(text)


def read_xml(built_in: Reading, source: SourceRecord, options: RecordOptions) -> Reading:
    """The format's own reader still checks the schema, and gives the key unless a rule does."""
    root = parse_record(source)
    if built_in.edm is None or isinstance(root, Finding):
        return built_in
    _hide(root, source, options)
    rules = compiled(str(options.rules))
    record = (MarcSource if source.format == "marc" else XmlSource)(root, source.line)
    key_path = None if options.id_from else rules.key
    key = key_in(record, key_path) if key_path else built_in.key
    about = record_uri(options.base_uri, key or "")
    if source.format == "edm" and not key_path:
        about = built_in.edm.cho.about
    kept = [f for f in built_in.findings if f.code != LEFT_OUT.code]  # the rules may take them up
    if rules.extends:
        mapped = run_rules([rules], record, renamed(built_in.edm, about), options, built_in.locate)
        mapped.media = (*built_in.media, *mapped.media)
    else:
        kept = [f for f in kept if f.level is Level.ERROR or not f.code.startswith("source-")]
        if is_stylesheet(str(options.rules)):
            mapped = xslt.convert(root, source, options)
        else:
            mapped = run_rules([rules], record, _blank(built_in.edm, about), options)

    def locate(name: str) -> Place:
        if name != "rdf:about":
            return mapped.locate(name)
        return record.place(key_path) if key_path else built_in.locate(name)

    changed = {"edm": mapped.edm, "media": mapped.media, "locate": locate, "key": key}
    return replace(built_in, findings=kept + mapped.findings, **changed)  # type: ignore[arg-type]


def _hide(root: Element, source: SourceRecord, options: RecordOptions) -> None:
    """Rules and stylesheets see no more of a record than its own crosswalk does."""
    if source.format == "marc":
        hide_fields(root, options, source.line)
    else:
        hide(root, options.hide)
    if source.format == "ead":
        drop_internal(root)


def key_in(record: Source, path: str) -> str | None:
    """`path` is a source, or a template over several."""
    if "{" in path and not record.is_path(path):
        run = Run(Output(Draft("").edm, RecordOptions()))
        text = Template(path).filled(run, record, "rdf:about")
    else:
        text = next((value.text for value in record.at(path) or ()), "")
    return " ".join(text.split()) or None


def run_rules(
    layers: Sequence[Rules],
    record: Source,
    edm: EdmRecord,
    options: RecordOptions,
    otherwise: Callable[[str], Place] | None = None,
) -> Reading:
    output = Output(edm, options)
    run = Run(output)
    for rules in layers:
        run.apply(rules.steps, record)
    output.finish()

    def locate(name: str) -> Place:
        planned = (rules.origins.get(name) for rules in reversed(layers))
        path = run.origins.get(name) or next(filter(None, planned), "")
        if not path and name == "edm:isShownAt":  # either link would do
            return locate("edm:isShownBy")
        return otherwise(name) if otherwise and not path else record.place(path)

    findings = [*run.unknown.values(), *output.findings]
    return Reading(findings, edm=edm, media=tuple(output.media), locate=locate)


def _blank(built_in: EdmRecord, about: str) -> EdmRecord:
    edm = Draft(about).edm
    edm.aggregation.about = built_in.aggregation.about
    if link := built_in.aggregation.properties.get("edm:aggregatedCHO"):
        edm.aggregation.properties["edm:aggregatedCHO"] = [link[0]._replace(text=about)]
    return edm
