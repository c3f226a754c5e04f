"""SRU 1.2 over entities, representations and files."""

import asyncio
import re
from collections.abc import Iterator, Mapping

from aiohttp import web
from yarl import URL

from eck_client import ApiError
from eck_connector.addresses import ROOT
from eck_connector.api.context import addresses_of, provider_of
from eck_connector.ingest import indexing, search_index
from eck_connector.ingest.search_index import ENTITIES, FILES, REPRESENTATIONS, Hit
from eck_connector.markup import SCAPE, element, leaf, xml_response
from eck_connector.mets import bodies
from eck_connector.mets.writer import write_mets
from eck_connector.model import child
from eck_profiles.intake import mets
from eck_profiles.model.edm_table import NAMESPACES
from eck_shared.errors import BadInputError
from eck_shared.http import RUNTIME, documented
from eck_shared.http.handlers import public_url, reading
from eck_shared.xml.safexml import FORBIDDEN, escape

routes = web.RouteTableDef()

_SRW = {"xmlns:srw": "http://www.loc.gov/zing/srw/"}
_ZEEREX = "http://explain.z3950.org/dtd/2.0/"
_PAGE, _LARGEST_PAGE = 25, 500
_SCHEMAS = {  # the identifier, then the other names
    ENTITIES: (mets.NAMESPACE, "mets", "info:srw/schema/1/mets"),
    REPRESENTATIONS: (SCAPE, "representation", "scape", "scape:representation"),
    FILES: (SCAPE, "file", "scape", "scape:file"),
}
_CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
}
_PARAMS = ("operation", "version", "query", "startRecord", "maximumRecords")
_PARAMS_TOO = ("recordPacking", "recordSchema", "resultSetTTL", "provider")
_UNSUPPORTED = {"sortKeys": 80, "recordXPath": 72, "stylesheet": 110}
_QUERY_FAULTS = {"syntax": 10, "too-long": 12, "index": 16, "relation": 19, "modifier": 20}
_QUERY_FAULTS |= {"term": 36, "boolean": 37, "sort": 80}


class DiagnosticError(Exception):
    def __init__(self, number: int, details: str | None, message: str) -> None:
        super().__init__(message)
        parts = {"uri": f"info:srw/diagnostic/1/{number}", "details": details, "message": message}
        inner = (leaf(f"diag:{name}", text) for name, text in parts.items())
        declared = {"xmlns:diag": "http://www.loc.gov/zing/srw/diagnostic/"}
        self.markup = element("srw:diagnostics", {}, element("diag:diagnostic", declared, *inner))


@routes.get(ROOT + "/sru/{kind:(?i:entities|representations|files)}")
@routes.post(ROOT + "/sru/{kind:(?i:entities|representations|files)}")
@documented(*_PARAMS, *_PARAMS_TOO)
async def sru(request: web.Request) -> web.Response:
    """Search with CQL. Without a query, explain what can be searched."""
    form = URL.build(query_string=(await request.read()).decode(errors="replace"), encoded=True)
    given = {name: value for name, value in (*request.query.items(), *form.query.items()) if value}
    kind = request.match_info["kind"].lower()
    operation = given.get("operation", "searchRetrieve" if "query" in given else "explain")
    version = leaf("srw:version", "1.1" if given.get("version") == "1.1" else "1.2")
    if operation == "explain":
        content = _record(_ZEEREX, given, _explanation(request, kind))
        try:
            _check(given, operation)
        except DiagnosticError as diagnostic:
            content += diagnostic.markup
        return xml_response(element("srw:explainResponse", _SRW, version, content))
    try:
        _check(given, operation)
        content = await _search(request, kind, given)
    except DiagnosticError as diagnostic:
        content = leaf("srw:numberOfRecords", 0) + diagnostic.markup
    return xml_response(element("srw:searchRetrieveResponse", _SRW, version, content))


def _check(given: Mapping[str, str], operation: str) -> None:
    if given.get("version", "1.2") not in ("1.1", "1.2"):
        raise DiagnosticError(5, "1.2", "The version must be 1.1 or 1.2.")
    if operation not in ("searchRetrieve", "explain"):
        raise DiagnosticError(4, operation, "The operation must be searchRetrieve or explain.")
    for name, value in given.items():
        if name in _UNSUPPORTED:
            raise DiagnosticError(_UNSUPPORTED[name], name, f"{name} is not supported.")
        if name not in (*_PARAMS, *_PARAMS_TOO) and not name.startswith("x-"):
            raise DiagnosticError(8, name, f"There is no parameter {name}.")
        if FORBIDDEN.search(value):
            raise DiagnosticError(6, name, f"{name} holds a control character, or is not UTF-8.")
    if (packing := given.get("recordPacking", "xml")) not in ("xml", "string"):
        raise DiagnosticError(71, packing, "recordPacking must be xml or string.")


def _number(given: Mapping[str, str], name: str, default: int, least: int) -> int:
    text = given.get(name, str(default)).strip()
    if not re.fullmatch(r"[0-9]{1,15}", text) or int(text) < least:
        raise DiagnosticError(6, name, f"{name} must be a whole number, at least {least}.")
    return int(text)


async def _search(request: web.Request, kind: str, given: Mapping[str, str]) -> str:
    schemas, query = _SCHEMAS[kind], given.get("query", "").strip()
    if not query:
        raise DiagnosticError(7, "query", "A search needs the parameter query.")
    if (schema := given.get("recordSchema", schemas[0])).lower() not in map(str.lower, schemas):
        raise DiagnosticError(66, schema, f"The only record schema here is {schemas[1]}.")
    start = _number(given, "startRecord", 1, least=1)
    limit = min(_number(given, "maximumRecords", _PAGE, least=0), _LARGEST_PAGE)
    try:
        await asyncio.to_thread(indexing.catch_up, request.app[RUNTIME], provider_of(request))
    except ApiError as error:
        message = "The Set Manager cannot say now which fields are hidden."
        raise DiagnosticError(2, None, message) from error
    try:
        asked = (provider_of(request), kind, query, start - 1, limit)
        total, hits = await reading(request, search_index.find, *asked)
    except BadInputError as error:
        number = _QUERY_FAULTS.get(error.code.removeprefix("query-"), 6)
        named = re.search(r"'([^']*)'", error.message) if number in (16, 19) else None
        raise DiagnosticError(number, named and named[1], error.message) from error
    if start > max(total, 1) and limit:
        raise DiagnosticError(61, str(start), f"There are only {total} records.")

    def records() -> Iterator[str]:
        for position, hit in enumerate(hits, start):
            yield _record(schemas[0], given, _markup_of(request, kind, hit), position)

    page, following = await asyncio.to_thread("".join, records()), start + len(hits)
    return (
        leaf("srw:numberOfRecords", total)
        + (element("srw:records", {}, page) if hits else "")
        + leaf("srw:nextRecordPosition", following if hits and following <= total else None)
    )


def _markup_of(request: web.Request, kind: str, hit: Hit) -> str:
    entity, addresses = hit.version.entity, addresses_of(request, hit.version)
    if kind == ENTITIES:
        return write_mets(entity, hit.version.made, addresses)
    representation = child(entity, entity.representations, hit.representation)
    if kind == REPRESENTATIONS:
        return bodies.write_representation(representation, addresses)
    file = child(representation, representation.files, hit.id)
    return bodies.write_file(representation, file, addresses)


def _record(schema: str, given: Mapping[str, str], markup: str, position: int | None = None) -> str:
    as_string = given.get("recordPacking") == "string"
    return element(
        "srw:record",
        {},
        leaf("srw:recordSchema", schema),
        leaf("srw:recordPacking", "string" if as_string else "xml"),
        element("srw:recordData", {}, escape(markup) if as_string else markup),
        leaf("srw:recordPosition", position),
    )


def _explanation(request: web.Request, kind: str) -> str:
    """A ZeeRex record."""
    url, (schema, schema_name, *_) = URL(public_url(request, f"{ROOT}/sru/{kind}")), _SCHEMAS[kind]
    server = element(
        "serverInfo",
        {"protocol": "SRU", "version": "1.2", "transport": url.scheme, "method": "GET POST"},
        *(leaf("host", url.host), leaf("port", url.port), leaf("database", url.path[1:])),
    )
    names = [name.split(".") for name in search_index.indexes(kind, "sqlite") if "." in name]
    known = {**NAMESPACES, "scape": SCAPE, **_CONTEXT_SETS}
    prefixes = dict.fromkeys(prefix for prefix, _ in names)
    sets = (element("set", {"name": name, "identifier": known[name]}) for name in prefixes)
    listed = (
        element(
            "index",
            {"search": "true"},
            leaf("title", f"{prefix}.{name}"),
            element("map", {}, element("name", {"set": prefix}, name)),
        )
        for prefix, name in names
    )
    described = {"identifier": schema, "name": schema_name, "retrieve": "true", "sort": "false"}
    return element(
        "explain",
        {"xmlns": _ZEEREX},
        server,
        element("databaseInfo", {}, leaf("title", f"ECK Connector: {kind}")),
        element("indexInfo", {}, *sets, *listed),
        element("schemaInfo", {}, element("schema", described, leaf("title", schema_name))),
        element(
            "configInfo",
            {},
            element("default", {"type": "numberOfRecords"}, str(_PAGE)),
            element("default", {"type": "contextSet"}, "scape"),
            element("setting", {"type": "maximumRecords"}, str(_LARGEST_PAGE)),
        ),
    )
