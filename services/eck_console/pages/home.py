"""The first page: the sets, and a place to drop a file."""

import re
import secrets
from collections.abc import AsyncIterator
from pathlib import PurePosixPath
from unicodedata import normalize
from urllib.parse import quote

from aiohttp import BodyPartReader, MultipartReader, web

from eck_console.pages import ROOT, Pages, Visit, _, address, api, render
from eck_shared.db import checked_code
from eck_shared.errors import BadInputError

pages = Pages()

_BLOCK = 1 << 18
_MOST_FIELDS = 10


@pages.get(ROOT)
@pages.get(ROOT + "/")
async def home(visit: Visit) -> web.Response:
    sets = await visit.gateway.get(api("sets"))
    newest_first = sorted(sets, key=lambda each: each["created"], reverse=True)
    providers = list(dict.fromkeys(each["provider"] for each in newest_first))
    return render(visit, "home", sets=sets, providers=providers)


@pages.post(ROOT + "/upload", streams=True)
async def upload(visit: Visit) -> web.Response:
    """The form's fields come before its files, which are passed on as they arrive."""
    try:
        parts = await visit.request.multipart()
        first = await _read_fields(visit, parts)
    except (ValueError, AssertionError, KeyError):
        raise web.HTTPBadRequest from None
    visit.check_form()
    if first is None:
        raise BadInputError("no-file", _("Choose a file first."))
    provider = visit.caller.get("provider") or checked_code("provider", visit.typed("provider"))
    name = visit.typed("set") or PurePosixPath(_name_of(first)).stem
    code, boundary = _code_for(name), secrets.token_hex(16)
    params = {"deleteAll": visit.typed("replace"), "setDescription": name if name != code else None}
    answer = await visit.gateway.call(
        "POST",
        address("/SetManager/Set", provider, code, "update", **params),
        data=_passed_on(first, parts, boundary),
        headers={"Content-Type": f"multipart/form-data; boundary={boundary}"},
    )
    return visit.watch(answer, visit.url("sets", provider, code))


async def _read_fields(visit: Visit, parts: MultipartReader) -> BodyPartReader | None:
    """Returns the first file."""
    while isinstance(part := await parts.next(), BodyPartReader):
        if part.filename:
            return part
        value = b""
        while block := await part.read_chunk():
            value += block
            if len(value) > _BLOCK or len(visit.form) > _MOST_FIELDS:
                raise ValueError("too large for this form")
        visit.form.add(part.name or "", value.decode(errors="replace"))
    return None


async def _passed_on(
    first: BodyPartReader, parts: MultipartReader, boundary: str
) -> AsyncIterator[bytes]:
    part: object = first
    while isinstance(part, BodyPartReader):
        name = quote(_name_of(part), safe="", errors="replace")
        disposition = f"form-data; name=\"records\"; filename*=UTF-8''{name}"
        yield f"--{boundary}\r\nContent-Disposition: {disposition}\r\n\r\n".encode()
        while block := await part.read_chunk(_BLOCK):
            yield block
        yield b"\r\n"
        part = await parts.next()
    yield f"--{boundary}--\r\n".encode()


def _name_of(part: BodyPartReader) -> str:
    """Browsers write a quotation mark as %22."""
    return (part.filename or "upload").replace("%22", '"').encode(errors="replace").decode()


def _code_for(name: str) -> str:
    """A set's code: the name itself if it can be one, or else its plain letters and digits."""
    try:
        return checked_code("set", name)
    except BadInputError:
        letters = re.sub(r"[\u0300-\u036f]", "", normalize("NFKD", name.casefold()))
    if code := "-".join(re.findall("[a-z0-9]+", letters))[:100]:
        return code
    raise BadInputError("bad-name", _("Give the set a name with some letters from A to Z."))
