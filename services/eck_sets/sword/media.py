"""SWORD 2.0's routes on a deposit's content: its EM-IRI, and each of its files."""

import asyncio
from dataclasses import replace
from tempfile import TemporaryFile
from urllib.parse import quote

from aiohttp import web

from eck_sets.sword import packages
from eck_sets.sword.callers import header
from eck_sets.sword.containers import DEPOSIT, change, existing_deposit, receipt
from eck_sets.sword.deposits import Deposit, File, path_of
from eck_sets.sword.request_body import Received
from eck_shared.errors import BadInputError
from eck_shared.http import RUNTIME, documented
from eck_shared.http.sword import BINARY, METS, METS_1, SIMPLE_ZIP, NotAcceptableError

routes = web.RouteTableDef()

_MEDIA = DEPOSIT + "/media"
_FILE = _MEDIA + "/{file}"
_ZIP = "application/zip"


def _headers(name: str, content_type: str, packaging: str) -> dict[str, str]:
    disposition = f"attachment; filename={quote(name)}"
    return {
        "Content-Type": content_type,
        "Content-Disposition": disposition,
        "Packaging": packaging,
    }


def _as_deposited(request: web.Request, file: File, packaging: str) -> web.FileResponse:
    content_type = file.content_type if packaging == BINARY else _ZIP
    path = path_of(request.app[RUNTIME], file.stored)
    return web.FileResponse(path, headers=_headers(file.name, content_type, packaging))


@routes.get(_MEDIA)
async def get_content(request: web.Request) -> web.StreamResponse:
    """A deposit's files, as a zip unless `Accept-Packaging` asks for what was deposited."""
    deposit = (await existing_deposit(request)).deposit
    wanted = header(request, "Accept-Packaging") or SIMPLE_ZIP
    files = [(path_of(request.app[RUNTIME], file.stored), file) for file in deposit.files]
    if len(files) == 1:
        path, file = files[0]
        as_it_is = {BINARY, *([METS, METS_1] if file.packaging in (METS, METS_1) else ())}
        if wanted in as_it_is or (wanted == SIMPLE_ZIP and packages.is_zip(path)):
            return _as_deposited(request, file, wanted)
    if wanted != SIMPLE_ZIP:
        message = f"The deposit cannot be packaged as {wanted}. Ask for {SIMPLE_ZIP}."
        raise NotAcceptableError("ErrorContent", message)
    response = web.StreamResponse(headers=_headers(f"{deposit.id}.zip", _ZIP, SIMPLE_ZIP))
    with TemporaryFile() as archive:
        await asyncio.to_thread(packages.zip_up, files, archive)
        await response.prepare(request)
        while request.method != "HEAD" and (
            block := await asyncio.to_thread(archive.read, 1 << 20)
        ):
            await response.write(block)
    return response


@routes.get(_FILE)
async def get_file(request: web.Request) -> web.StreamResponse:
    """A file as it was deposited."""
    file = (await existing_deposit(request)).deposit.file(request.match_info["file"])
    return _as_deposited(request, file, file.packaging)


def _new_file(received: Received) -> File:
    if not received.file:
        raise BadInputError("empty-upload", "Send a file as the body.")
    return received.file


@routes.post(_MEDIA)
@documented(upload=True)
async def add_file(request: web.Request) -> web.Response:
    """Add a file to a deposit."""

    def edit(deposit: Deposit, received: Received) -> None:
        deposit.put_files([*deposit.files, _new_file(received)])

    about, _ = await change(request, edit)
    return await receipt(about, 201, about.file_iri(about.deposit.files[-1]))


@routes.put(_MEDIA)
@documented(upload=True)
async def replace_content(request: web.Request) -> web.Response:
    """Replace a deposit's files. Records that it no longer holds are withdrawn."""
    await change(request, lambda deposit, received: deposit.put_files([_new_file(received)]))
    return web.Response(status=204)


@routes.delete(_MEDIA)
async def delete_content(request: web.Request) -> web.Response:
    """Empty a deposit, and withdraw its records."""
    await change(request, lambda deposit, _received: deposit.put_files([]))
    return web.Response(status=204)


@routes.put(_FILE)
@documented(upload=True)
async def replace_file(request: web.Request) -> web.Response:
    """Replace one of a deposit's files."""

    def edit(deposit: Deposit, received: Received) -> None:
        old = deposit.file(request.match_info["file"])
        new = replace(_new_file(received), id=old.id)
        deposit.put_files([new if file == old else file for file in deposit.files])

    await change(request, edit)
    return web.Response(status=204)


@routes.delete(_FILE)
async def delete_file(request: web.Request) -> web.Response:
    """Take a file out of a deposit, and withdraw its records."""

    def edit(deposit: Deposit, _received: Received) -> None:
        gone = deposit.file(request.match_info["file"])
        deposit.put_files([file for file in deposit.files if file != gone])

    await change(request, edit)
    return web.Response(status=204)
