"""The console's routes."""

from aiohttp import web

from eck_console.gateway import connections
from eck_console.middleware import door
from eck_console.pages import (
    automation,
    collections,
    commits,
    curation,
    europeana,
    home,
    jobs,
    login,
    mapping,
    providers,
    record,
    records,
    report,
    system,
)
from eck_console.renderer import STATIC
from eck_console.visit import ROOT
from eck_shared.http.service import Service

_PAGES = (
    *(login, home, report, commits, records, record, mapping, automation, europeana),
    *(jobs, curation, collections, system, providers),
)

SERVICE = Service(
    routes=[*(module.pages for module in _PAGES), [web.static(ROOT + "/static", STATIC)]],
    middlewares=[door],
    contexts=[connections],
)
