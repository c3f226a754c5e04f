"""Invented EDM records. With no overrides Europeana accepts one, and has no warning about it."""

import runpy
from functools import cache

from eck_profiles.model.edm_table import NAMESPACES
from eck_profiles.model.findings import Level
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process

CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
PAGE = "https://museum.example/objects/1"
FILE = "https://museum.example/media/1"
DESCRIPTION = "A jug of tin-glazed earthenware, painted in blue with a band of tulips."


def text(name, value, lang=None):
    tag = "" if lang is None else f' xml:lang="{lang}"'
    return f"<{name}{tag}>{value}</{name}>"


def link(name, uri):
    return f'<{name} rdf:resource="{uri}"/>'


def resource(kind, about, *properties):
    return f'<{kind} rdf:about="{about}">{"".join(properties)}</{kind}>'


def record(**overrides):
    """An `rdf:RDF` element with one part a line. Each override is raw XML; "" leaves it out."""
    parts = {
        "title": text("dc:title", "Blue jug", "en"),
        "description": text("dc:description", DESCRIPTION, "en"),
        "kind": text("dc:type", "jug", "en"),
        "more": "",
        "type": text("edm:type", "IMAGE"),
        "data_provider": text("edm:dataProvider", "Example Museum"),
        "views": "",
        "shown_at": link("edm:isShownAt", PAGE),
        "shown_by": link("edm:isShownBy", FILE),
        "object": "",
        "provider": text("edm:provider", "Example Aggregator"),
        "rights": link("edm:rights", CC0),
        "related": "",
    }
    assert overrides.keys() <= parts.keys()
    declarations = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
    return _RECORD.format(declarations, **parts | overrides)


def outcome(xml, media=None, amend=None, **options):
    data = xml if isinstance(xml, bytes) else xml.encode()
    source = SourceRecord("edm", data, "record.xml")
    return process(source, RecordOptions(**options), media=media, amend=amend)


def codes(verdict, level=Level.ERROR):
    return [finding.code for finding in verdict.findings if finding.level is level]


@cache
def reference_judge(corpus):
    """The judge of `tools/edm-verdict`, which runs Europeana's own XSD and Schematron."""
    return runpy.run_path(str(corpus / "tools" / "edm-verdict"))["Judge"]()


_RECORD = """\
<rdf:RDF {}>
<edm:ProvidedCHO rdf:about="#jug">
{title}
{description}
{kind}
{more}
{type}
</edm:ProvidedCHO>
<ore:Aggregation rdf:about="#aggregation">
<edm:aggregatedCHO rdf:resource="#jug"/>
{data_provider}
{views}
{shown_at}
{shown_by}
{object}
{provider}
{rights}
</ore:Aggregation>
{related}
</rdf:RDF>"""
