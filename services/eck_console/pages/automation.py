"""What works on a set unattended: harvest sources, push targets, schedules and alerts."""

from typing import NamedTuple

from aiohttp import web

from eck_console.options import Field
from eck_console.pages import SET, Json, Pages, Visit, _, api, go, later, render_in_set
from eck_shared.errors import BadInputError

pages = Pages()


class Kind(NamedTuple):
    title: str
    purpose: str
    add: str
    run: str
    fields: dict[str, Field]


_ADDRESS = Field(later("Address"), kind="url", required=True)
_STEPS = {
    "harvest": later("Harvest"),
    "commit": later("Publish"),
    "push": later("Send"),
    "reingest": later("Read from Europeana"),
}
_EVENTS = {
    "published": later("Records are published"),
    "rejected": later("Records are rejected"),
    "failed": later("A job fails"),
    "enrichments": later("Enrichments are waiting"),
}
KINDS = {
    "sources": Kind(
        later("Harvest sources"),
        later("Fetch records from an OAI-PMH repository instead of uploading them."),
        later("Add a source"),
        later("Harvest now"),
        {
            "url": _ADDRESS,
            "prefix": Field(later("Format"), example="lido"),
            "set_spec": Field(later("Collection there")),
            "commit": Field(later("Publish after each harvest"), kind="checkbox"),
        },
    ),
    "targets": Kind(
        later("Push targets"),
        later("Send what you publish to an aggregator's SWORD server."),
        later("Add a target"),
        later("Send now"),
        {
            "url": _ADDRESS,
            "collection": Field(later("Collection there")),
            "sword": Field("SWORD", choices={"2.0": "2.0", "1.3": "1.3"}, required=True),
            "format": Field(later("Format"), choices={"edm": "EDM", "lido": "LIDO"}, required=True),
            "username": Field(later("User name")),
            "password": Field(later("Password"), later("Empty keeps the stored one."), "password"),
            "on_behalf_of": Field(later("On behalf of")),
        },
    ),
    "schedules": Kind(
        later("Schedules"),
        later("Harvest, publish and send at set times."),
        later("Add a schedule"),
        later("Run now"),
        {
            "steps": Field(later("Steps"), kind="boxes", choices=_STEPS),
            "cron": Field(
                later("When"),
                later("Minute, hour, day, month and weekday: 30 2 * * * is each night at 2:30."),
            ),
            "every": Field(later("Or seconds between runs"), kind="number"),
            "timezone": Field(later("Time zone"), example="Europe/Brussels"),
            "source": Field(later("Only this source")),
            "full": Field(later("Fetch everything"), kind="checkbox"),
            "paused": Field(later("Paused"), kind="checkbox"),
        },
    ),
    "alerts": Kind(
        later("Alerts"),
        later("Hear by mail or webhook what happens to this set."),
        later("Add an alert"),
        later("Send a test"),
        {
            "email": Field(later("Mail address"), kind="email"),
            "webhook": Field(later("Or a webhook's address"), kind="url"),
            "events": Field(later("When"), kind="boxes", choices=_EVENTS),
        },
    ),
}
AUTOMATION = SET + "/automation"
_KIND = AUTOMATION + "/{kind:" + "|".join(KINDS) + "}"


def _path(visit: Visit, kind: str, *more: str) -> str:
    if not all(more):
        raise BadInputError("no-value", _("Fill in the field first."))
    return visit.set_api(kind, *more) if kind == "targets" else api(kind, *visit.handle, *more)


@pages.get(AUTOMATION)
async def show(visit: Visit, secret: str | None = None) -> web.Response:
    entries = {kind: (await visit.gateway.get(_path(visit, kind)))["items"] for kind in KINDS}
    for source in entries["sources"]:
        if job := source["last_job"] and await visit.gateway.find(api("jobs", source["last_job"])):
            source["unconfirmed"] = job["report"].get("unconfirmed")
    return await render_in_set(visit, "automation", kinds=KINDS, entries=entries, secret=secret)


@pages.post(_KIND)
async def save(visit: Visit) -> web.Response:
    kind, body = visit.request.match_info["kind"], Json()
    for name, field in KINDS[kind].fields.items():
        text = visit.form.get(name, "") if field.kind == "password" else visit.typed(name)
        if field.kind == "boxes":
            body[name] = visit.form.getall(name, [])
        elif text:
            is_number = field.kind == "number" and text.isdecimal() and len(text) < 12
            body[name] = int(text) if is_number else text
    saved = await visit.gateway.call("PUT", _path(visit, kind, visit.typed("name")), body)
    if secret := saved.get("secret"):
        return await show(visit, secret)
    return go(visit.set_url("automation", said="saved"))


@pages.post(_KIND + "/remove")
async def remove(visit: Visit) -> web.Response:
    visit.confirm(_("This removes the entry. Records stay where they are."))
    path = _path(visit, visit.request.match_info["kind"], visit.typed("name"))
    await visit.gateway.call("DELETE", path)
    return go(visit.set_url("automation", said="removed"))


@pages.post(_KIND + "/run")
async def run(visit: Visit) -> web.Response:
    kind, name = visit.request.match_info["kind"], visit.typed("name")
    if kind == "targets":
        body = {"targets": [name], "again": visit.form.getall("again", [])}
        if "unknown" in body["again"]:
            visit.confirm(
                _("The target may have taken this already, and would then have it twice.")
            )
        if records := visit.form.getall("record", []):
            body["records"] = records
        answer = await visit.gateway.call("POST", visit.set_api("push"), body)
    else:
        flags = {flag: True for flag in ("full", "confirm") if visit.typed(flag)}
        answer = await visit.gateway.call("POST", _path(visit, kind, name, "run"), flags)
    return visit.watch(answer, visit.set_url("automation"))


@pages.get(AUTOMATION + "/deposits")
async def deposits(visit: Visit) -> web.Response:
    """What has become of each record at a push target."""
    target = await visit.gateway.get(visit.set_api("targets", visit.asked("name")))
    asked = {name: visit.asked(name) for name in ("state", "after")}
    path = visit.set_api("targets", target["name"], "records", **asked)
    return await render_in_set(visit, "deposits", target=target, page=await visit.gateway.get(path))
