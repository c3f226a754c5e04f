"""The OpenAPI document, made from the very routes that the gateway and the services answer."""

import inspect
import re
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from itertools import product
from typing import Any

from aiohttp import web
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin

from eck_gateway.modules import BASES, Access, find_route
from eck_profiles.model.options import OPTIONS
from eck_shared.errors import NotFoundError
from eck_shared.http.openapi import input_of

_VARIABLE = re.compile(r"\{(\w+)(?::((?:[^{}]|\{[^{}]*\})*))?\}")
_WORDS = re.compile(r"\(\?i:([\w|.-]+)\)")  # a segment that is one of some words, in any case
_TEXT = {"type": "string"}
_FILE = {"type": "string", "format": "binary"}
_PROBLEM = {
    "type": "object",
    "properties": {"title": _TEXT, "status": {"type": "integer"}, "code": _TEXT, "detail": _TEXT},
}
_DESCRIPTION = (
    "Every path also answers below /ECKCore and /ECKCore2. On the routes of the ECK contract, "
    "parameter names match in any case and may be form fields too."
)


def spelt_out(path: str) -> list[str]:
    """A route's path in OpenAPI's terms: once for each word that it allows, and no patterns."""
    pieces = _VARIABLE.split(path)
    choices = [[pieces[0]]]
    for name, pattern, literal in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        words = _WORDS.fullmatch(pattern or "")
        choices += [words[1].split("|") if words else [f"{{{name}}}"], [literal]]
    return ["".join(parts).rstrip("/") or "/" for parts in product(*choices)]


def describe(routes: Iterable[web.AbstractRouteDef]) -> dict[str, Any]:
    spec = APISpec(
        "ECK",
        version("eck-gateway"),
        "3.0.3",
        [MarshmallowPlugin(schema_name_resolver=lambda _schema: "")],
        info={"description": _DESCRIPTION},
        servers=[{"url": base} for base in ("/", *BASES)],
        security=[{"bearer": []}, {"basic": []}],
    )
    for scheme in ("bearer", "basic"):
        spec.components.security_scheme(scheme, {"type": "http", "scheme": scheme})
    spec.components.schema("Problem", _PROBLEM)
    paths: dict[str, dict[str, Any]] = {}
    for route in routes:
        assert isinstance(route, web.RouteDef)
        methods = ("get", "post") if route.method == "*" else (route.method.lower(),)
        for path, method in product(spelt_out(route.path), methods):
            # As in the router, the first route for a path wins.
            paths.setdefault(path, {}).setdefault(method, _operation(route, path, method))
    for path, operations in paths.items():
        spec.path(path, operations=operations)
    return spec.to_dict()


def _operation(route: web.RouteDef, path: str, method: str) -> dict[str, Any]:
    summary, _, description = (inspect.getdoc(route.handler) or "").partition("\n")
    try:
        module = find_route(path).module
        tag, is_public = module.root, module.access is Access.PUBLIC
    except NotFoundError:
        tag, is_public = "Gateway", path == "/health"
    problem = {"application/problem+json": {"schema": "Problem"}}
    operation: dict[str, Any] = {
        "tags": [tag],
        "summary": summary,
        "description": description.strip(),
        "parameters": list(_parameters(route, path)),
        "responses": {
            "2XX": {"description": "Done; 202 means queued, and safe."},
            "default": {"description": "Why it was not done.", "content": problem},
        },
    }
    if is_public:
        operation["security"] = []
    if method != "get" and (content := _body(route)):
        operation["requestBody"] = {"content": content}
    return operation


def _parameters(route: web.RouteDef, path: str) -> Iterator[dict[str, Any]]:
    for name, _ in _VARIABLE.findall(path):
        yield {"name": name, "in": "path", "required": True, "schema": _TEXT}
    takes = input_of(route.handler)
    options = OPTIONS if takes.record_options else {}
    for name in dict.fromkeys((*takes.params, *options)):
        about = {"description": options[name].description} if name in options else {}
        yield {"name": name, "in": "query", "schema": _TEXT} | about


def _body(route: web.RouteDef) -> dict[str, Any]:
    takes = input_of(route.handler)
    if takes.body:
        return {"application/json": {"schema": takes.body}}
    if not takes.upload:
        return {}
    parts = {"type": "object", "properties": {"record": _FILE, "records": _FILE}}
    return {"multipart/form-data": {"schema": parts}, "application/octet-stream": {"schema": _FILE}}
