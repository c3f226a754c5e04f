"""The generic actions of a module: `statistics`, and 501 for those that it does not have."""

from typing import Any
from urllib.parse import quote

from aiohttp import web

from eck_shared.errors import NotSupportedError
from eck_shared.http.handlers import asking
from eck_shared.http.params import Params

_BATCH_ACTIONS = "status|fetch|result"


def statistics_route(module: str) -> web.RouteDef:
    async def statistics(request: web.Request) -> web.Response:
        """The module's work for this provider in the last 30 `days`."""
        groups = await _figures(request, module)
        if module == "DataTransformation":
            return web.json_response({"Statistics": [_as_transformation(groups)]})
        return web.json_response({"module": module, "sets": groups})

    return web.route("*", f"/{module}/{{provider}}/{{set}}/{{action:(?i:statistics)}}", statistics)


def without_batches(module: str) -> list[web.RouteDef]:
    """Put these after the module's own routes."""
    return [statistics_route(module), _refusal(module, _BATCH_ACTIONS)]


def neither_batches_nor_statistics(module: str) -> list[web.RouteDef]:
    """For a module that does no work for a provider, such as a public one."""
    return [_refusal(module, f"{_BATCH_ACTIONS}|statistics")]


def _refusal(module: str, actions: str) -> web.RouteDef:
    async def refuse(request: web.Request) -> web.Response:
        """Always 501: this module does not have these generic actions."""
        message = f"The module {module} has no action {request.match_info['action']!r}."
        raise NotSupportedError("action-not-supported", message)

    return web.route("*", f"/{module}/{{owner}}/{{set}}/{{action:(?i:{actions})}}", refuse)


async def _figures(request: web.Request, module: str) -> list[dict[str, Any]]:
    days = Params(request.query.items()).integer("days", 30)
    params = {"provider": request.match_info["provider"], "days": str(days)}
    if not params["provider"].strip():
        return []
    async with asking(request, "no-statistics", "There are no figures now.") as gateway:
        path = f"/Statistics/{quote(module, safe='')}/*/query/status"
        response = await gateway.request("GET", path, params=params)
    return list(response.json())


def _as_transformation(groups: list[dict[str, Any]]) -> dict[str, int]:
    """That module's clients know an answer of another shape."""

    def total(name: str) -> int:
        return sum(group["statistics"][name] for group in groups)

    return {
        "Item Processed": total("numberProcessed"),
        "Duration (sec)": round(total("duration") / 1000),
        "Successful Items": total("numberSuccessful"),
        "Unsuccessful Items": total("numberFailed"),
    }
