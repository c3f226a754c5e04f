"""The routes that both versions have: the service document, and depositing in a collection."""

import asyncio
from urllib.parse import unquote

from aiohttp import web

from eck_profiles.reports.summary import Summary
from eck_sets.api.sets import existing_set
from eck_sets.store import RecordSet, find_sets
from eck_sets.sword import documents, packages
from eck_sets.sword.callers import flag, header, identify
from eck_sets.sword.deposits import Deposit, File, list_deposits, path_of, save
from eck_sets.sword.documents import Documents
from eck_sets.sword.request_body import receive
from eck_sets.sword.status import status_of, trial_status
from eck_shared.errors import BadInputError
from eck_shared.http import RUNTIME, Params, documented, printable, reading, writing
from eck_shared.http.sword import SWORD_1, SWORD_2, SwordError

routes = web.RouteTableDef()

COLLECTION = "/sword2/{provider}/{set}"
_PAGE = 100


@routes.get("/sword/servicedocument")
@routes.get("/sword2/servicedocument")
async def service_document(request: web.Request) -> web.Response:
    """The collections that the caller may deposit in: one for each set."""
    who = await identify(request)
    provider = who.on_behalf_of or who.provider
    sets = await reading(request, find_sets, **({"provider": provider} if provider else {}))
    limit = request.app[RUNTIME].settings.max_upload
    return documents.response(documents.service(request, who, sets, limit), documents.SERVICE)


@routes.post("/sword/{provider}/{set}")
@routes.post(COLLECTION)
@documented(upload=True)
async def create(request: web.Request) -> web.Response:
    """Deposit a package. With `X-No-Op: true` it is judged, and nothing is stored."""
    runtime, who = request.app[RUNTIME], await identify(request)
    record_set = await existing_set(request)
    no_op, verbose = flag(request, "X-No-Op"), flag(request, "X-Verbose")
    slug = header(request, "Slug")
    deposit = Deposit(record_set.id, who.name, who.on_behalf_of, slug and printable(unquote(slug)))
    deposit.in_progress = who.dialect is SWORD_2 and flag(request, "In-Progress")
    async with receive(request, who) as received:
        file, entry = received.file, received.entry
        if not (file or entry):
            raise BadInputError("empty-upload", "The deposit is empty. Send a package as the body.")
        if who.dialect is SWORD_1 and not file:
            raise SwordError("ErrorContent", "SWORD 1.3 takes a package, and not an entry alone.")
        if file:
            deposit.put_files([file])
        if entry:
            deposit.title, deposit.terms = entry.title or deposit.title, entry.terms
        if no_op:
            state = trial_status(await _try_out(request, record_set, file) if file else None)
        else:
            received.kept = True  # before the write, which goes on if the caller hangs up
            job = await writing(request, save, runtime, record_set, deposit)
            state = await reading(request, status_of, deposit)
            if job:
                await asyncio.to_thread(runtime.enqueue, job)
    arrived = f"{file.name} arrived intact, packaged as {file.packaging}. " if file else ""
    about = Documents(request, record_set, deposit)
    receipt = about.receipt(
        who.dialect,
        state,
        userAgent=header(request, "User-Agent") if who.dialect is SWORD_1 else None,
        noOp=str(no_op).lower() if "X-No-Op" in request.headers else None,
        verboseDescription=arrived + state.description if verbose else None,
    )
    return documents.response(receipt, documents.ENTRY, 201, about.edit_iri)


async def _try_out(request: web.Request, record_set: RecordSet, file: File) -> Summary:
    runtime = request.app[RUNTIME]
    path = path_of(runtime, file.stored)
    return await runtime.pool.run(packages.try_out, path, file.name, record_set.record_options)


@routes.get(COLLECTION)
@documented("after")
async def list_collection(request: web.Request) -> web.Response:
    """The set's deposits, as an Atom feed in pages."""
    await identify(request)
    record_set, after = await existing_set(request), Params(request.query.items()).get("after")
    page = await reading(request, list_deposits, record_set.id, after or "", _PAGE)
    feed = documents.collection_feed(request, record_set, page, len(page) == _PAGE)
    return documents.response(feed, documents.FEED)
