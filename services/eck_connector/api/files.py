"""Files and bitstreams: for their provider, for the public, and as a list for curation tasks."""

import sqlalchemy as sa
from aiohttp import web

from eck_client import ApiError
from eck_connector.addresses import PUBLIC, ROOT, as_uri, public_token
from eck_connector.api import context
from eck_connector.api.context import ENTITY, FILE, REPRESENTATION, VERSION
from eck_connector.api.downloads import send
from eck_connector.mets.rights import permission
from eck_connector.model import File, Representation, child, named
from eck_connector.store.entities import Version, entities, find_heads, version_of
from eck_connector.store.tables import holdings
from eck_profiles.model.defaults import MEDIA_PROPERTIES
from eck_profiles.model.flat_fields import FIELDS
from eck_shared.db import Json
from eck_shared.errors import NotFoundError, UpstreamError
from eck_shared.http import RUNTIME, documented, path_of, reading

routes = web.RouteTableDef()

_FILE = f"{ENTITY}{REPRESENTATION}{FILE}"
_LISTS = "/api/v1/files/{provider}/{set}"


@routes.get(f"{ROOT}/file{_FILE}")
@routes.get(f"{ROOT}/file{_FILE}{VERSION}")
@routes.get(f"{ROOT}/bitstream{_FILE}/{{bitstream:[^/]+}}")
@routes.get(f"{ROOT}/bitstream{_FILE}/{{bitstream:[^/]+}}{VERSION}")
@documented("provider")
async def get_content(request: web.Request) -> web.StreamResponse:
    """The bytes of a file or of a named part of it, with Range. Referenced content redirects."""
    entity, path = (await context.named_version(request)).entity, request.match_info
    representation = child(entity, entity.representations, path["representation"])
    file = child(representation, representation.files, path["file"])
    part = child(file, file.bitstreams, path["bitstream"]) if "bitstream" in path else None
    if not file.sha256:
        return web.Response(status=302, headers={"Location": as_uri(file.uri)})
    return await send(request, file, part)


def _holders(version: Version, sha256: str) -> list[tuple[Representation, File]]:
    return [(each, file) for each, file in version.entity.files if file.sha256 == sha256]


def _permitted(connection: sa.Connection, token: str) -> tuple[Version, File] | None:
    """The file, if it is public both in the last version that holds it and in the newest."""
    if not (held := connection.execute(sa.select(holdings).filter_by(token=token)).first()):
        return None
    (head,) = find_heads(connection, number=held.entity)
    last = version_of(connection, head, held.version)
    newest = last if last.number == head.version else version_of(connection, head)
    for then, file in _holders(last, held.sha256) if head.set_code else ():
        now = named(newest.entity.representations, then.id)
        if now and permission(then).is_public and permission(now).is_public:
            return last, file
    return None


async def _is_named_by_live_record(request: web.Request, version: Version, token: str) -> bool:
    head, asked = version.head, {"side": "live", "include": "fields"}
    path = "/api/v1/sets" + path_of(head.provider, head.set_code, "records")
    try:
        async with request.app[RUNTIME].async_gateway() as gateway:
            answer = await gateway.request(
                "POST", path, params=asked, json={"ids": [head.id]}, accept=[404]
            )
    except ApiError as error:
        raise UpstreamError("module-down", "The Set Manager cannot be asked.") from error
    return any(
        f"{PUBLIC}/{token}/" in link["value"]
        for record in answer.json().get("items", ())
        for name in MEDIA_PROPERTIES
        for link in record.get("fields", {}).get(FIELDS[name], ())
    )


@routes.get(PUBLIC + "/{token}/{name:[^/]+}")
async def get_public_file(request: web.Request) -> web.StreamResponse:
    """A file that its rights record opens to everyone, for as long as a live record names it."""
    token = request.match_info["token"]
    found = await reading(request, _permitted, token)
    if not (found and await _is_named_by_live_record(request, found[0], token)):
        raise NotFoundError("no-such-file", "No file is published at this address.")
    return await send(request, found[1], None, **{"Access-Control-Allow-Origin": "*"})


@routes.get(_LISTS)
async def count_entities(request: web.Request) -> web.Response:
    """How many of a set's records come from entities."""
    own = {"provider": request.match_info["provider"], "set_code": request.match_info["set"]}
    query = sa.select(sa.func.count()).select_from(entities).filter_by(**own)
    return web.json_response({"entities": await reading(request, lambda db: db.scalar(query))})


def _described(version: Version, holder: Representation, file: File) -> Json:
    head = version.head
    facts = {
        "id": file.id,
        "name": file.name,
        "version": version.number,
        "current": version.number == head.version,
        "mime_type": file.mime_type,
        "size": file.size,
        "checksum": file.checksum,
        "checksum_type": file.checksum_type,
    }
    if not file.sha256:
        return facts | {"url": as_uri(file.uri)}
    return facts | {
        "sha256": file.sha256,
        "path": ROOT + path_of("file", head.id, holder.id, file.id, version.number),
        "public_path": f"{PUBLIC}/{public_token(head.provider, head.id, file.sha256)}/",
    }


@routes.get(_LISTS + "/{record:[^/]+}")
async def list_files(request: web.Request) -> web.Response:
    """The files of the entity behind a record, and managed files that only older versions hold."""
    path = request.match_info
    own = {"provider": path["provider"], "set_code": path["set"], "id": path["record"]}

    def listed(connection: sa.Connection) -> list[Json]:
        found: dict[object, Json] = {}
        for head in find_heads(connection, False, **own):
            newest = version_of(connection, head)
            found = {file.id: _described(newest, each, file) for each, file in newest.entity.files}
            older = holdings.c.entity == head.number, holdings.c.version < head.version
            for held in connection.execute(sa.select(holdings).where(*older)).all():
                version = version_of(connection, head, held.version)
                found[held] = _described(version, *_holders(version, held.sha256)[0])
        return list(found.values())

    return web.json_response({"items": await reading(request, listed)})
