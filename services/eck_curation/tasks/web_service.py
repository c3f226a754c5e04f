"""`webservice`: asks a service about a record, and maps the answer to fields."""

import json
import math
import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any, NamedTuple
from urllib.parse import quote

from lxml import etree

from eck_curation import Record, Status, Task
from eck_curation.tasks.support.transforms import Transform
from eck_profiles.model.amendments import Amendment
from eck_shared.errors import BadInputError, UpstreamError
from eck_shared.xml import safexml

_PLACEHOLDER = re.compile(r"\{(?:([^{}:]+):)?([^{}:]+)\}")
_ENTRY = re.compile(r"(.+?)\s*(?:(->|=>|~>)\s*(?:([\w-]+):)?(\w+\.[\w.]+))?", re.DOTALL)
_TOKENS = re.compile(r"""'[^']*'|"[^"]*"|.""", re.DOTALL)


class MapEntry(NamedTuple):
    path: str
    symbol: str | None
    transform: Transform
    field: str


class WebService(Task):
    mutative = True

    def start(self) -> None:
        given = self.properties
        self._template = given.required("template")
        self._transforms = {name: self._transform(name) for name, _ in self._placeholders()}
        given.required("datamap")
        listed = given.values["datamap"]
        entries = listed if isinstance(listed, list) else _split(str(listed))
        self._data = [
            self._map_entry(str(entry).strip()) for entry in entries if str(entry).strip()
        ]
        pairs = (each.partition(":") for each in given.text("headers").split("||") if each.strip())
        self._headers = {name.strip(): value.strip() for name, _, value in pairs}

    def perform(self, record: Record) -> Status:
        if missing := [field for _, field in self._placeholders() if not record.values(field)]:
            return self.conclude(Status.SKIP, f"Item: {record.handle} has no {missing[0]}")

        def filled(match: re.Match[str]) -> str:
            value = self._transforms[match[1] or ""](record.values(match[2])[0], self.report)
            if match.start() == 0:  # the field holds the address itself
                return value
            in_query = "?" in self._template[: match.start()]
            return quote(value, safe="" if in_query or ".." in value.split("/") else "/:")

        url = _PLACEHOLDER.sub(filled, self._template)
        # The headers may hold a key, which must not go to a host that a record names.
        headers = self._headers if re.match(r"\w+://[^/?{]+[/?]", self._template) else {}
        reply = self.web.request("GET", url, headers=headers)
        if reply.status in (404, 410):
            return self.conclude(Status.FAIL, f"Item: {record.handle} is not known to {reply.host}")
        answer, pairs = _parsed(reply.content(), reply.host), []
        for mapped in self._data:
            values = [mapped.transform(text, self.report) for text in _texts(answer, mapped.path)]
            values = list(dict.fromkeys(filter(None, map(str.strip, values))))
            pairs += [f"{mapped.field}:{value}" for value in values]
            _map(record, mapped, values)
        return self.conclude(Status.SUCCESS, self.properties.text("separator", " ").join(pairs))

    def _placeholders(self) -> list[tuple[str, str]]:
        return _PLACEHOLDER.findall(self._template)

    def _transform(self, name: str | None) -> Transform:
        try:
            return Transform(self.properties.required(f"transform.{name}") if name else "")
        except ValueError as error:
            raise self.properties.fault(f"transform.{name}", f"is faulty: {error}") from error

    def _map_entry(self, entry: str) -> MapEntry:
        match = _ENTRY.fullmatch(entry)
        assert match
        path, symbol, transform, field = match.groups()
        try:
            etree.XPath(path)
            if field:
                Amendment("hide", field)
        except (etree.XPathSyntaxError, BadInputError) as error:
            reason = str(error).rstrip(".")
            raise self.properties.fault("datamap", f"is faulty at {entry!r}: {reason}") from error
        names = re.findall(r"[A-Za-z_][\w.-]*(?![\w.-]*[(:])", re.sub(r"\[.*?\]", "", path))
        return MapEntry(path, symbol, self._transform(transform), field or (names or [path])[-1])


def _map(record: Record, mapped: MapEntry, values: list[str]) -> None:
    present = record.values(mapped.field)
    if not mapped.symbol or not values or (mapped.symbol == "~>" and present):
        return
    if mapped.symbol == "=>" and present != values:
        record.replace(mapped.field, values[0])
        present = values[:1]
    for value in values:
        if value not in present:
            record.add(mapped.field, value)


def _split(datamap: str) -> Iterator[str]:
    """At the commas that are not part of an XPath."""
    entry, depth = "", 0
    for token in _TOKENS.findall(datamap):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if token == "," and not depth:
            yield entry
        entry = "" if token == "," and not depth else entry + token
    yield entry


def _parsed(body: bytes, host: str) -> etree._Element:
    """JSON becomes XML under `json`: a key is an element, and a list repeats it."""
    try:
        if body.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] not in (b"{", b"["):
            return safexml.parse(body.lstrip())
        data, root = json.loads(body, parse_float=str), etree.Element("json")
        for key, value in (data if isinstance(data, dict) else {"item": data}).items():
            _append(root, key, value)
    except (ValueError, RecursionError, etree.XMLSyntaxError) as error:
        message = f"The answer of {host} is neither XML nor JSON: {error}"
        raise UpstreamError("bad-answer", message) from error
    return root


def _append(parent: etree._Element, key: str, value: Any) -> None:
    name = re.sub(r"[^A-Za-z0-9_.-]|^(?![A-Za-z_])", "_", key)
    if isinstance(value, list):
        for each in value:
            _append(parent, key, each)
    elif isinstance(value, dict):
        element = etree.SubElement(parent, name)
        for inner, each in value.items():
            _append(element, inner, each)
    elif value is not None:
        text = value if isinstance(value, str) else json.dumps(value)
        etree.SubElement(parent, name).text = safexml.FORBIDDEN.sub(" ", text)


def _texts(answer: etree._Element, path: str) -> list[str]:
    """Prefixes are the answer's own. A path without one also finds names in a namespace."""
    prefixes = {k: v for element in answer.iter("*") for k, v in element.nsmap.items() if k}
    tree = _plain(answer, keeping=path)
    try:
        found = tree.xpath(path, namespaces=prefixes)
    except etree.XPathEvalError as error:
        if "prefix" in str(error):  # which an answer without such elements need not declare
            return []
        raise BadInputError("bad-setting", f"The XPath {path} fails: {error}.") from error
    if isinstance(found, float):
        return [] if math.isnan(found) else [f"{found:.15g}"]
    if not isinstance(found, list):
        return [str(found).lower() if isinstance(found, bool) else str(found)]
    return ["".join(each.itertext()) if etree.iselement(each) else str(each) for each in found]


def _plain(root: etree._Element, keeping: str) -> etree._Element:
    """Without the namespaces that the path does not ask for."""
    plain, asked = deepcopy(root), re.findall(r"([\w.-]+):(?!:)", keeping)
    for element in plain.iter("*") if "namespace-uri" not in keeping else ():
        name = etree.QName(element)
        if name.namespace not in map(element.nsmap.get, asked):
            element.tag = name.localname
    return plain
