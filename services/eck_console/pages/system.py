"""The installation: each service's health, and how much work it does."""

from datetime import date, timedelta
from typing import NamedTuple

from aiohttp import web
from babel.dates import format_skeleton

from eck_client import ApiError
from eck_console.pages import ROOT, Json, Pages, Visit, address, render
from eck_console.texts import language
from eck_shared import clock

pages = Pages()

_DAYS = 30


class Day(NamedTuple):
    label: str
    succeeded: int
    failed: int


class Chart(NamedTuple):
    group: str
    module: str
    days: list[Day]
    per_minute: int

    @property
    def peak(self) -> int:
        return max(day.succeeded + day.failed for day in self.days)


@pages.get(ROOT + "/system")
async def show(visit: Visit) -> web.Response:
    health = await visit.gateway.get("/health")
    try:
        path = address("/Statistics/*/*/query/statusByDay", days=_DAYS)
        modules = await visit.gateway.get(path)
    except ApiError:  # this page is needed most when a service is down
        modules = None
    today = clock.now().date()
    charts = [
        _chart(each["module"], group, today) for each in modules or () for group in each["sets"]
    ]
    return render(visit, "system", health=health, charts=charts, has_figures=modules is not None)


def _chart(module: str, group: Json, today: date) -> Chart:
    by_date, days = {each["date"]: each for each in group["statistics"]}, []
    for day in (today - timedelta(back) for back in reversed(range(_DAYS))):
        found = by_date.get(f"{day:%Y%m%d}", {})
        label = format_skeleton("MMMd", day, locale=language.get())
        days.append(Day(label, found.get("numberSuccessful", 0), found.get("numberFailed", 0)))
    items = sum(each["numberProcessed"] for each in by_date.values())
    milliseconds = sum(each["duration"] for each in by_date.values())
    return Chart(group["set"], module, days, round(60_000 * items / max(milliseconds, 1)))
