"""SWORD 2.0's routes on a deposit: its Edit-IRI, which is also its SE-IRI, and its statements."""

import asyncio
from collections.abc import Callable

import sqlalchemy as sa
from aiohttp import web

from eck_sets.api.sets import existing_set
from eck_sets.sword import deposits, documents
from eck_sets.sword.callers import flag, identify
from eck_sets.sword.collections import COLLECTION
from eck_sets.sword.deposits import Deposit, File, get_deposit, path_of
from eck_sets.sword.documents import Documents
from eck_sets.sword.request_body import Received, receive
from eck_sets.sword.status import status_of
from eck_shared.errors import BadInputError
from eck_shared.http import RUNTIME, documented, reading, writing
from eck_shared.http.sword import SWORD_2
from eck_shared.jobs import Job

routes = web.RouteTableDef()

DEPOSIT = COLLECTION + "/{deposit}"

Edit = Callable[[Deposit, Received], None]


async def existing_deposit(request: web.Request) -> Documents:
    await identify(request)
    record_set = await existing_set(request)
    deposit = await reading(request, get_deposit, record_set, request.match_info["deposit"])
    return Documents(request, record_set, deposit)


async def change(
    request: web.Request, edit: Edit, forget: bool = False
) -> tuple[Documents, File | None]:
    """Apply what the request brings. Returns the deposit as it is now, and any new file."""
    runtime, before = request.app[RUNTIME], await existing_deposit(request)
    record_set = before.record_set
    if flag(request, "X-No-Op"):
        raise BadInputError("bad-header", "X-No-Op is for new deposits. Nothing was changed.")

    def apply(connection: sa.Connection) -> tuple[Deposit, set[File], Job | None]:
        deposit = get_deposit(connection, record_set, before.deposit.id, lock=True)
        earlier = set(deposit.files)
        edit(deposit, received)
        received.kept = request.method != "DELETE"
        job = deposits.save(connection, runtime, record_set, deposit)
        if forget:
            deposits.forget(connection, deposit)
        return deposit, earlier - set(deposit.files), job

    async with receive(request, await identify(request)) as received:
        deposit, dropped, job = await writing(request, apply)
    if job:
        await asyncio.to_thread(runtime.enqueue, job)
    for file in dropped:
        await asyncio.to_thread(path_of(runtime, file.stored).unlink, missing_ok=True)
    return Documents(request, record_set, deposit), received.file


async def receipt(about: Documents, status: int = 200, location: str | None = None) -> web.Response:
    state = await reading(about.request, status_of, about.deposit)
    document = about.receipt(SWORD_2, state)
    return documents.response(document, documents.ENTRY, status, location or about.edit_iri)


@routes.get(DEPOSIT)
async def get_receipt(request: web.Request) -> web.Response:
    """A deposit's receipt."""
    return await receipt(await existing_deposit(request))


@routes.put(DEPOSIT)
@documented(upload=True)
async def replace(request: web.Request) -> web.Response:
    """Replace a deposit's entry, or with multipart its entry and its files."""
    in_progress = flag(request, "In-Progress")

    def edit(deposit: Deposit, received: Received) -> None:
        if not received.entry:
            message = "Send an Atom entry, or multipart. A file alone goes to the edit-media link."
            raise BadInputError("no-entry", message)
        deposit.title, deposit.terms = received.entry.title, received.entry.terms
        deposit.in_progress = in_progress
        if received.file:
            deposit.put_files([received.file])

    about, _ = await change(request, edit)
    return await receipt(about)


@routes.post(DEPOSIT)
@documented(upload=True)
async def add(request: web.Request) -> web.Response:
    """Add metadata, a file or both. Without `In-Progress: true` this completes the deposit."""
    in_progress = flag(request, "In-Progress")

    def edit(deposit: Deposit, received: Received) -> None:
        deposit.in_progress = in_progress
        if received.entry:
            deposit.title = deposit.title or received.entry.title
            deposit.terms = list(dict.fromkeys([*deposit.terms, *received.entry.terms]))
        if received.file:
            deposit.put_files([*deposit.files, received.file])

    about, file = await change(request, edit)
    return await (receipt(about, 201, about.media_iri) if file else receipt(about))


@routes.delete(DEPOSIT)
async def delete(request: web.Request) -> web.Response:
    """Delete a deposit, and withdraw its records."""

    def edit(deposit: Deposit, _received: Received) -> None:
        deposit.in_progress = False
        deposit.put_files([])

    await change(request, edit, forget=True)
    return web.Response(status=204)


@routes.get(DEPOSIT + "/statement.{form:(?i:atom|rdf)}")
async def get_statement(request: web.Request) -> web.Response:
    """A deposit's files and the verdict on its records, in Atom or in OAI-ORE."""
    about = await existing_deposit(request)
    state = await reading(request, status_of, about.deposit)
    if request.match_info["form"].lower() == "rdf":
        return documents.response(about.ore_statement(state), documents.ORE)
    return documents.response(about.atom_statement(state), documents.FEED)
