"""What handlers share: the caller, transactions off the event loop, JSON in and errors out."""

import asyncio
import json
import logging
import re
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from http import HTTPStatus
from typing import Any

import marshmallow
from aiohttp import web
from aiohttp.typedefs import Handler

from eck_client import ApiError, AsyncClient
from eck_shared import logs
from eck_shared.db.database import InDatabase, P, T
from eck_shared.errors import BadInputError, EckError, ForbiddenError, UpstreamError
from eck_shared.http.params import checked_text
from eck_shared.jobs import UNFINISHED, Job, Runtime, get_job
from eck_shared.jobs.outages import is_outage

log = logging.getLogger("eck.web")

RUNTIME = web.AppKey("runtime", Runtime)

# What the gateway tells a service. It strips every `X-ECK-` header that a caller sends.
SECRET_HEADER = "X-ECK-Secret"
CALLER_HEADER = "X-ECK-Caller"  # a provider's code, OPERATOR, or empty on a public route
USER_HEADER = "X-ECK-User"  # the user name of Basic authentication, percent-encoded
ORIGIN_HEADER = "X-ECK-Origin"  # the address under which the caller reached the gateway
BASE_HEADER = "X-ECK-Base"  # "", "/ECKCore" or "/ECKCore2"
PATH_HEADER = "X-ECK-Path"  # as the caller spelt it
REQUEST_ID_HEADER = "X-Request-Id"
OPERATOR = "*"


def caller(request: web.Request) -> str | None:
    return request.headers.get(CALLER_HEADER) or None


def require_operator(who: str | None) -> None:
    if who != OPERATOR:
        raise ForbiddenError("operator-only", "This needs the operator's key.")


def require_provider(who: str | None, provider: str) -> None:
    if who not in (OPERATOR, provider):
        raise ForbiddenError("other-provider", f"You may not act for the provider {provider!r}.")


def provider_asked_for(request: web.Request, named: str | None) -> str | None:
    """A provider may name only itself. The operator may name any, or none for all."""
    if (who := caller(request)) == OPERATOR:
        return named
    require_provider(who, named or who or "")
    return who


def public_url(request: web.Request, path: str) -> str:
    """An address that the caller can follow, under the base that it used."""
    return request.headers[ORIGIN_HEADER] + request.headers.get(BASE_HEADER, "") + path


def preferred_type(request: web.Request, *offered: str) -> str:
    """The offered type that `Accept` names with the most weight, and otherwise the first."""
    weights = {}
    for wanted in request.headers.get("Accept", "").lower().split(","):
        weight = re.search(r";\s*q\s*=\s*(\d*\.?\d+)", wanted)
        weights[wanted.partition(";")[0].strip()] = float(weight[1]) if weight else 1.0
    return max(offered, key=lambda content_type: weights.get(content_type, 0.0))


async def reading(
    request: web.Request, work: InDatabase[P, T], *args: P.args, **kwargs: P.kwargs
) -> T:
    return await asyncio.to_thread(request.app[RUNTIME].database.reading, work, *args, **kwargs)


async def writing(
    request: web.Request, work: InDatabase[P, T], *args: P.args, **kwargs: P.kwargs
) -> T:
    return await asyncio.to_thread(request.app[RUNTIME].database.writing, work, *args, **kwargs)


async def job_after_waiting(request: web.Request, job: Job, seconds: float) -> Job:
    """The job once it has ended, or as it is when the time is up."""
    deadline = time.monotonic() + seconds
    while job.state in UNFINISHED and time.monotonic() < deadline:
        await asyncio.sleep(0.05)
        job = await reading(request, get_job, job.id)
    return job


async def read_json(request: web.Request, schema: marshmallow.Schema) -> Any:
    try:
        body = json.loads(await request.read() or b"{}")
        checked_text("The body", json.dumps(body, ensure_ascii=False).replace("\\u0000", "\0"))
        return schema.load(body)
    except (ValueError, RecursionError) as error:
        raise BadInputError("bad-json", f"The body is not JSON: {error}") from error
    except marshmallow.ValidationError as error:
        raise BadInputError("bad-body", json.dumps(error.messages)) from error


def problem(status: int, code: str, detail: str) -> web.Response:
    """An RFC 9457 problem document."""
    body = {"title": HTTPStatus(status).phrase, "status": status, "code": code, "detail": detail}
    response = web.json_response(body, status=status, content_type="application/problem+json")
    if status == HTTPStatus.UNAUTHORIZED:
        response.headers["WWW-Authenticate"] = 'Basic realm="ECK", charset="UTF-8"'
    return response


def routing_error(
    request: web.Request, error: web.HTTPError, respond: Callable[[int, str, str], web.Response]
) -> web.Response:
    """aiohttp's own 404 or 405, in the form that `respond(status, code, detail)` gives it."""
    detail = f"{request.method} {request.rel_url.raw_path}: {error.reason}."
    response = respond(error.status, error.reason.lower().replace(" ", "-"), detail)
    if allowed := error.headers.get("Allow"):
        response.headers["Allow"] = allowed
    return response


@web.middleware
async def errors_as_problems(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except EckError as error:
        return problem(error.status, error.code, error.message)
    except web.HTTPError as error:
        return routing_error(request, error, problem)
    except (web.HTTPException, ConnectionError):
        raise
    except Exception as error:
        log.exception("%s %s failed", request.method, request.rel_url.raw_path)
        if request.writer.output_size:  # too late for a status, so cut the connection
            raise
        if is_outage(error):
            detail = "The database or a service is away, or the disk is full. Try again shortly."
            response = problem(503, "unavailable", detail)
            response.headers["Retry-After"] = "10"
            return response
        detail = f"ECK failed. The server's log has the cause, under {logs.request_id.get()}."
        return problem(500, "internal-error", detail)


@asynccontextmanager
async def asking(request: web.Request, code: str, lack: str) -> AsyncIterator[AsyncClient]:
    """The gateway. A refusal becomes an `UpstreamError` that says first what is lacking."""
    try:
        async with request.app[RUNTIME].async_gateway() as gateway:
            yield gateway
    except ApiError as error:
        raise UpstreamError(code, f"{lack} {error}") from error
