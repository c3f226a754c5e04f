"""Turns a request into a set's jobs, which run in order of arrival."""

import sqlalchemy as sa
from aiohttp import web

from eck_profiles.options import option_named
from eck_sets.store.sets import MODULE, RecordSet, ensure_set, find_sets, guard_identifiers
from eck_shared.db import Json
from eck_shared.http import RUNTIME, Params, reading, writing
from eck_shared.http.saved_mappings import with_saved_rules
from eck_shared.jobs import Job, add_job


async def open_set(request: web.Request, description: str | None = None) -> RecordSet:
    """The set that the path names, made if it is missing."""
    provider, code = request.match_info["provider"], request.match_info["set"]
    if found := await reading(request, find_sets, provider=provider, code=code):
        return found[0]
    domain = request.app[RUNTIME].settings.oai_domain
    return await writing(request, ensure_set, provider, code, description, domain)


def option_changes(connection: sa.Connection, record_set: RecordSet, params: Params) -> Json:
    """The request's record options as job parameters, checked now so that a refusal is a 4xx."""
    params = with_saved_rules(connection, record_set.provider, params)
    typed = [(name, value) for name, value in params if option_named(name)]
    options, confirmed = record_set.options_with(typed), params.flag("confirm")
    if not confirmed:
        guard_identifiers(connection, record_set, options)
    return {"options": typed, "confirmed": confirmed}


def add_set_job(
    connection: sa.Connection,
    record_set: RecordSet,
    action: str,
    params: Json,
    job_id: str | None = None,
) -> Job:
    return add_job(connection, MODULE, record_set.provider, record_set.code, action, params, job_id)


def add_commit(
    connection: sa.Connection, record_set: RecordSet, before: list[Job], query: str | None = None
) -> list[Job]:
    """Returns `before` and a commit job, which publishes nothing if the last of them fails.

    A CQL `query` limits the commit to the records that it selects.
    """
    params = {"after": before[-1].id if before else None, "query": query, "withhold": True}
    return [*before, add_set_job(connection, record_set, "Commit", params)]
