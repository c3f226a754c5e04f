"""Runs an invented LIDO record through the record function, and looks into the result."""

import re

from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process
from support import lido

TERMS = "http://terminology.lido-schema.org/"


def prefixed(xml):
    """LIDO written without its prefix, which would drown a test."""
    xml = re.sub(r"<(/?)(\w+)(?=[\s/>])", r"<\1lido:\2", xml)
    return re.sub(r" (type|pref|source|formatResource|addedSearchTerm)=", r" lido:\1=", xml)


def options(*typed):
    """Options as on a command line: `options("type=TEXT", "lenient=yes")`."""
    return RecordOptions().updated(text.split("=", 1) for text in typed)


def run(xml, *typed, line=1):
    return process(SourceRecord("lido", xml.encode(), "export.xml", line), options(*typed))


def convert(*typed, **overrides):
    """The outcome for `lido.record(**overrides)`, whose raw XML needs no prefixes."""
    overrides = {
        name: prefixed(value) if value and value.lstrip().startswith("<") else value
        for name, value in overrides.items()
    }
    outcome = run(lido.record(**overrides), *typed)
    assert "record-failed" not in codes(outcome), outcome.verdict.findings
    return outcome


def codes(outcome, level=None):
    return [f.code for f in outcome.verdict.findings if level in (None, f.level)]


def finding(outcome, code):
    (found,) = (f for f in outcome.verdict.findings if f.code == code)
    return found


def _values(outcome, name):
    edm = outcome.edm
    return edm.cho.properties.get(name) or edm.aggregation.properties.get(name, [])


def texts(outcome, name):
    return [value.text for value in _values(outcome, name) if not value.is_reference]


def tagged(outcome, name):
    return [(value.text, value.lang) for value in _values(outcome, name) if not value.is_reference]


def links(outcome, name):
    return [value.text for value in _values(outcome, name) if value.is_reference]


def described(outcome, about):
    """What the record says of a file or an entity; None if it does not describe it."""
    found = [resource for resource in outcome.edm.related if resource.about == about]
    assert len(found) <= 1, f"{about} is described twice"
    if not found:
        return None
    return {name: [value.text for value in values] for name, values in found[0].properties.items()}
