"""The PID service's routes."""

import asyncio
import json
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import unquote_plus

from aiohttp import web

from eck_profiles.values import pid
from eck_shared import clock
from eck_shared.errors import BadInputError, EckError, NotFoundError, TooLargeError
from eck_shared.http import OPERATOR, RUNTIME, Params, Service, caller, receive, without_batches

MODULE = "PIDGenerate"
GENERATE, LOOKUP = f"/{MODULE}/{{action:(?i:generate)}}", f"/{MODULE}/{{action:(?i:lookup)}}"

_KEYS = ("InstitutionUrl", "RecordType", "AccessionNumber")
_OTHER_KEYS = {"InstitutionUrl": ("Institution", "Isil", "MuseumId")}
_MOST_ITEMS = 10_000
_MOST_BYTES = 8 << 20

routes = web.RouteTableDef()


@routes.get(GENERATE)
@routes.post(GENERATE)
async def generate(request: web.Request) -> web.Response:
    """The PID of an institution, a record type and an accession number, or of each in an array."""
    params, body = await _input(request)
    if isinstance(body, list):
        return await _each(request, "Generate", body, lambda item: {"Pid": _generate(params, item)})
    return _one(request, "Generate", lambda: _generate(params, {} if body is None else body))


@routes.get(LOOKUP + r"/{pid:[\s\S]+}")
async def look_up(request: web.Request) -> web.Response:
    """The three parts of a PID, which is form-encoded: `+` is a space."""
    encoded = request.rel_url.raw_path.split("/", 3)[-1]
    try:
        text = unquote_plus(encoded, errors="strict")
    except UnicodeError:
        raise BadInputError("bad-pid", "Percent-encode the PID as UTF-8.") from None
    return _one(request, "Lookup", lambda: _look_up(text))


@routes.post(LOOKUP)
async def look_up_each(request: web.Request) -> web.Response:
    """The three parts of each PID in a JSON array."""
    _, body = await _input(request)
    if not isinstance(body, list):
        raise BadInputError("bad-body", "Send a JSON array of PIDs.")
    return await _each(request, "Lookup", body, _look_up)


def _generate(params: Params, item: object) -> str:
    """The request's parameters stand in for what the item lacks."""
    if not isinstance(item, dict):
        raise BadInputError("bad-body", f"Send a JSON object with {', '.join(_KEYS)}.")
    given = Params((key, value) for key, value in item.items() if isinstance(value, str))
    parts = []
    for key in _KEYS:
        names = (key, *_OTHER_KEYS.get(key, ()))
        if (part := given.get(*names) or params.get(*names)) is None:
            raise BadInputError("missing-part", f"{key} is missing, blank or not a text.")
        parts.append(part)
    return pid.generate(pid.Parts(*parts))


def _look_up(text: object) -> dict[str, str]:
    if isinstance(text, str) and (parts := pid.look_up(text)):
        return dict(zip(_KEYS, parts, strict=True))
    raise NotFoundError("no-such-pid", f"{text!r} is not of the form institution_type_number.")


async def _input(request: web.Request) -> tuple[Params, Any]:
    async with receive(request) as upload:
        if upload.size > _MOST_BYTES:
            raise TooLargeError("too-large", f"Send at most {_MOST_BYTES:,} bytes at a time.")
        if not upload.size:
            return upload.params, None
        content = await asyncio.to_thread(upload.files[0].path.read_bytes)
    try:
        # The accession number 1921.40 is not 1921.4.
        return upload.params, json.loads(content, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise BadInputError("bad-json", f"The body is not JSON: {error}") from error


def _one(request: web.Request, group: str, work: Callable[[], object]) -> web.Response:
    report, counts = _reporter(request, group), (0, 1)
    try:
        answer, counts = work(), (1, 0)
    finally:
        report(*counts)
    return web.json_response(answer)


async def _each(
    request: web.Request, group: str, items: list[object], work: Callable[[object], dict[str, str]]
) -> web.Response:
    """An answer for each item, in order. A bad item gets an `Error` and stops no other."""
    if len(items) > _MOST_ITEMS:
        raise TooLargeError("too-large", f"Send at most {_MOST_ITEMS:,} items at a time.")

    def answer(item: object) -> dict[str, str]:
        try:
            return work(item)
        except EckError as error:
            return {"Error": error.message}

    report = _reporter(request, group)
    answers = await asyncio.to_thread(lambda: list(map(answer, items)))
    failed = sum("Error" in each for each in answers)
    report(len(answers) - failed, failed)
    return web.json_response(answers)


def _reporter(request: web.Request, group: str) -> Callable[[int, int], None]:
    work_log, started = request.app[RUNTIME].work_log, clock.now()
    provider = None if caller(request) == OPERATOR else caller(request)
    return partial(work_log.report, MODULE, group, provider, started)


SERVICE = Service(routes=[routes, without_batches(MODULE)])
