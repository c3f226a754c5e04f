"""The contract's validation report, as XML or JSON, written a record at a time."""

import json
from collections.abc import Mapping
from typing import IO, Any

from eck_profiles.model import Verdict
from eck_profiles.model.findings import Finding, Level
from eck_profiles.model.verdict import MEDIA
from eck_profiles.reports.plugins import plugin_of
from eck_profiles.reports.summary import Summary
from eck_shared.xml.safexml import XML_DECLARATION, attributes, escape


def _about_record(verdict: Verdict) -> dict[str, object]:
    return _known(
        id=verdict.id or "",
        result="success" if verdict.accepted else "failure",
        file=verdict.file,
        line=None if verdict.format == MEDIA else verdict.line,
        format=verdict.format,
        schemaValid=verdict.schema_valid,
        contentTier=verdict.content_tier,
        metadataTier=verdict.metadata_tier,
        tiersEstimated=verdict.tiers_estimated,
    )


def _about_finding(finding: Finding) -> dict[str, object]:
    place = {"path": finding.path, "line": finding.line}
    return _known(plugin=plugin_of(finding), code=finding.code, **place, fix=finding.fix)


def _known(**facts: object) -> dict[str, object]:
    """The Java client fails on an unknown key whose value is null."""
    return {name: value for name, value in facts.items() if value is not None}


def _attributes(facts: Mapping[str, object]) -> str:
    return attributes({k: str(v).lower() if isinstance(v, bool) else v for k, v in facts.items()})


class XmlReport:
    def __init__(self, out: IO[bytes], provider: str, batch: str) -> None:
        self._out = out
        opening = f"<validationresult{attributes({'provider': provider, 'set': batch})}>\n"
        out.write(XML_DECLARATION + opening.encode())

    def add(self, verdict: Verdict) -> None:
        # Like elements stand together: the client's parser keeps only the last run of a name.
        findings = (
            f"    <{level}{_attributes(_about_finding(f))}>{escape(f.message)}</{level}>\n"
            for level in Level
            for f in verdict.findings
            if f.level is level
        )
        opening = f"  <record{_attributes(_about_record(verdict))}>\n"
        self._out.write(f"{opening}{''.join(findings)}  </record>\n".encode())

    def finish(self, summary: Summary, fields: object = None) -> None:
        self._out.write(b"</validationresult>\n")


def _capitalised(facts: Mapping[str, object]) -> dict[str, Any]:
    return {name[0].upper() + name[1:]: value for name, value in facts.items()}


class JsonReport:
    def __init__(self, out: IO[bytes], provider: str, batch: str) -> None:
        self._out = out
        self._separator = ""
        out.write(
            f'{{"Provider":{json.dumps(provider)},"Set":{json.dumps(batch)},"Record":['.encode()
        )

    def add(self, verdict: Verdict) -> None:
        record = _capitalised(_about_record(verdict))
        record.update({level.title(): [] for level in Level})
        for finding in verdict.findings:
            entry = _capitalised(_about_finding(finding)) | {"Value": finding.message}
            record[finding.level.title()].append(entry)
        self._out.write((self._separator + json.dumps(record)).encode())
        self._separator = ",\n"

    def finish(self, summary: Summary, fields: object = None) -> None:
        self._out.write(b"]}\n")
