"""Which service answers which path, and who may ask."""

from dataclasses import dataclass
from enum import Enum, auto
from importlib import import_module
from urllib.parse import unquote

from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.http import Service

BASES = ("/ECKCore", "/ECKCore2")


class Access(Enum):
    PUBLIC = auto()
    PROVIDER = auto()  # the provider that the next path segment names, or the operator
    CALLER = auto()  # any provider or the operator; the service shows each only its own
    OPERATOR = auto()


@dataclass(frozen=True)
class Module:
    root: str  # as the service's own routes spell it
    service: str
    access: Access
    spellings: tuple[str, ...] = ()


MODULES = (
    Module("/SetManager/Set", "sets", Access.PROVIDER, ("/Set", "/ECKSetManager/Set")),
    Module("/oai", "sets", Access.PUBLIC, ("/SetManager/Oai", "/ECKSetManager/Oai")),
    Module("/sword", "sets", Access.PROVIDER),
    Module("/sword/servicedocument", "sets", Access.CALLER),
    Module("/sword2", "sets", Access.PROVIDER),
    Module("/sword2/servicedocument", "sets", Access.CALLER),
    Module("/api/v1/sets", "sets", Access.PROVIDER),
    Module("/api/v1/jobs", "sets", Access.CALLER),
    Module("/api/v1/pids", "sets", Access.OPERATOR),
    Module("/Aggregator", "aggregator", Access.CALLER),
    Module("/Europeana", "aggregator", Access.CALLER),
    Module("/api/v1/sources", "aggregator", Access.PROVIDER),
    Module("/api/v1/schedules", "aggregator", Access.PROVIDER),
    Module("/api/v1/alerts", "aggregator", Access.PROVIDER),
    Module("/api/v1/europeana", "aggregator", Access.PROVIDER),
    Module("/api/v1/collections", "collections", Access.CALLER),
    Module("/connector", "connector", Access.CALLER),
    Module("/connector/public", "connector", Access.PUBLIC),
    Module("/api/v1/files", "connector", Access.PROVIDER),
    Module("/console", "console", Access.PUBLIC),  # it calls the gateway with its visitor's key
    Module("/api/v1/curation", "curation", Access.CALLER),
    Module("/api/v1/curation/sets", "curation", Access.PROVIDER),
    Module("/PIDGenerate", "pid", Access.CALLER, ("/PIDGeneration", "/pid")),
    Module("/resolve", "resolver", Access.PUBLIC),
    Module("/resolvers", "resolver", Access.PUBLIC),
    Module("/Preview", "preview", Access.PROVIDER, ("/Preview/Template",)),
    Module("/previews", "preview", Access.PUBLIC),
    Module("/Statistics", "statistics", Access.CALLER, ("/Statistic", "/ECKStatistics")),
    Module("/Definition", "definition", Access.PUBLIC, ("/ECKDefinition",)),
    Module("/DataTransformation", "transformation", Access.PROVIDER, ("/DataMapping",)),
    Module("/api/v1/mappings", "transformation", Access.PROVIDER),
    Module("/api/v1/rules", "transformation", Access.PROVIDER),
    Module(
        "/Validation", "validation", Access.PROVIDER, ("/Validation2", "/Validate", "/Validate2")
    ),
)
# Each is the package `eck_NAME`.
SERVICES = tuple(dict.fromkeys(module.service for module in MODULES))

_BY_ROOT = {root.lower(): module for module in MODULES for root in (module.root, *module.spellings)}
_DEEPEST_ROOT = max(root.count("/") for root in _BY_ROOT)


def load_service(name: str) -> Service:
    service: Service = import_module(f"eck_{name}.app").SERVICE
    return service


@dataclass(frozen=True)
class Route:
    module: Module
    base: str
    rest: str  # the path below the module's root, still percent-encoded

    @property
    def provider(self) -> str | None:
        if self.module.access is not Access.PROVIDER or not self.rest.strip("/"):
            return None
        return unquote(self.rest.split("/")[1])


def find_route(raw_path: str) -> Route:
    base = next((base for base in BASES if raw_path.startswith(f"{base}/")), "")
    segments = raw_path.removeprefix(base).split("/")
    # Another vendor's module might resolve these, and so leave the provider that was checked.
    if any(unquote(segment) in (".", "..") for segment in segments):
        raise BadInputError("bad-path", "A path cannot hold '.' or '..' as a segment.")
    for depth in range(_DEEPEST_ROOT + 1, 1, -1):
        if module := _BY_ROOT.get("/".join(segments[:depth]).lower()):
            return Route(module, base, "".join(f"/{segment}" for segment in segments[depth:]))
    roots = ", ".join(module.root for module in MODULES)
    raise NotFoundError("no-such-module", f"No module answers {raw_path}. There are: {roots}.")
