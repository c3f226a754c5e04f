"""The console's routes."""

from importlib import import_module
from pkgutil import iter_modules

from aiohttp import web

from eck_console import pages
from eck_console.gateway import connections
from eck_console.middleware import visits
from eck_console.renderer import STATIC
from eck_console.visit import ROOT
from eck_shared.http import Service

_PAGES = [import_module(f"{pages.__name__}.{each.name}") for each in iter_modules(pages.__path__)]

SERVICE = Service(
    routes=[*(module.pages for module in _PAGES), [web.static(ROOT + "/static", STATIC)]],
    middlewares=[visits],
    contexts=[connections],
)
