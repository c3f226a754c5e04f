import re

import pytest
from aiohttp import web

from eck_gateway.modules import SERVICES, find_route, load_service
from eck_gateway.openapi import spelt_out


@pytest.fixture(scope="module")
def paths(server):
    return server.get("/api/v1/openapi.json").json()["paths"]


def answered_by(app):
    """What aiohttp's own router holds, as patterns that a path of the document must fit."""
    return {
        (route.method, route.resource.canonical.rstrip("/"))
        for route in app.router.routes()
        if route.method != "HEAD"
    }


def is_documented(paths, method, canonical):
    pattern = re.sub(r"\\\{\w+\\\}", "[^/]+", re.escape(canonical))
    wanted = "get" if method == "*" else method.lower()
    return any(re.fullmatch(pattern, path) and wanted in paths[path] for path in paths)


@pytest.mark.parametrize("name", [name for name in SERVICES if name != "console"])
def test_every_route_of_a_service_is_in_the_document_and_behind_the_gateway(paths, name):
    app = web.Application()
    for routes in load_service(name).routes:
        app.add_routes(routes)

    for method, canonical in answered_by(app):
        assert is_documented(paths, method, canonical), (method, canonical)
        assert find_route(canonical).module.service == name


async def test_every_route_of_the_gateway_itself_is_in_the_document(paths, gateway):
    own = answered_by((await gateway()).app) - {("*", "/{path}")}

    missing = [r for r in own if not r[1].startswith("/ECKCore") and not is_documented(paths, *r)]
    assert missing == [("GET", "")]  # which only leads to the console


def test_every_operation_says_what_it_does(paths):
    assert [
        path for path, each in paths.items() if not all(o["summary"] for o in each.values())
    ] == []
    body = paths["/api/v1/sets/{provider}/{set}/amendments"]["post"]["requestBody"]
    assert "amendments" in body["content"]["application/json"]["schema"]["properties"]


def test_the_page_lists_every_path(server, paths):
    page = server.get("/api/v1/docs").text

    assert [path for path in paths if f" {path}</h3>" not in page] == []


def test_a_path_with_patterns_is_spelt_out():
    assert spelt_out("/a/{n:[0-9]{1,9}}/{do:(?i:get|put)}/") == ["/a/{n}/get", "/a/{n}/put"]
