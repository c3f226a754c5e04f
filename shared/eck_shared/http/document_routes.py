"""The routes with which a provider manages the documents of a `DocumentStore`."""

import asyncio
from collections.abc import Awaitable, Callable

from aiohttp import web

from eck_shared.db.document_store import DocumentStore
from eck_shared.errors import TooLargeError
from eck_shared.http.handlers import reading, writing
from eck_shared.http.openapi import documented
from eck_shared.http.params import Params
from eck_shared.http.uploads import receive

Check = Callable[[web.Request, bytes], Awaitable[None]]  # raises an EckError to refuse the content

_LARGEST = 10 << 20


def document_routes(
    store: DocumentStore, path: str, check: Check | None = None
) -> list[web.RouteDef]:
    """`path` holds `{provider}`. Put these before any route that would match them too."""

    async def list_names(request: web.Request) -> web.Response:
        """The names that the provider can use."""
        provider = request.match_info["provider"]
        return web.json_response(await reading(request, store.names, provider))

    @documented("version")
    async def get(request: web.Request) -> web.Response:
        """The document as it was saved; `version` names an older one."""
        version = Params(request.query.items()).integer("version", 0)
        content = await reading(request, store.get, *_named(request), version)
        return web.Response(body=content, content_type=store.content_type)

    async def list_versions(request: web.Request) -> web.Response:
        """The document's versions, oldest first."""
        return web.json_response(await reading(request, store.versions, *_named(request)))

    @documented(upload=True)
    async def save(request: web.Request) -> web.Response:
        """Save the body, or its file part, as the document's new version."""
        async with receive(request) as upload:
            if upload.size > _LARGEST:
                raise TooLargeError("too-large", f"A {store.kind} can have {_LARGEST:,} bytes.")
            content = await asyncio.to_thread(upload.require_files()[0].path.read_bytes)
        if check:
            await check(request, content)
        version = await writing(request, store.put, *_named(request), content)
        return web.Response(headers={"X-Version": str(version)})

    async def delete(request: web.Request) -> web.Response:
        """Remove the document from the provider's list."""
        await writing(request, store.put, *_named(request), None)
        return web.Response()

    return [
        web.get(path, list_names),
        web.get(path + "/{name}", get),
        web.get(path + "/{name}/versions", list_versions),
        web.post(path + "/{name}", save),
        web.put(path + "/{name}", save),
        web.delete(path + "/{name}", delete),
    ]


def _named(request: web.Request) -> tuple[str, str]:
    return request.match_info["provider"], request.match_info["name"]
