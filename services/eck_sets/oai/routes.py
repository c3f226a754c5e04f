"""OAI-PMH over HTTP."""

import asyncio
import gzip
import re
from urllib.parse import parse_qsl

from aiohttp import web

from eck_sets.oai.verbs import answer
from eck_shared.http import documented
from eck_shared.http.handlers import ORIGIN_HEADER, PATH_HEADER, RUNTIME

routes = web.RouteTableDef()

_TAKES_GZIP = re.compile(r"(^|,)\s*(x-)?gzip\s*(;\s*q\s*=\s*(1|0\.\d*[1-9])[\d.]*\s*)?(,|$)", re.I)


@routes.get("/oai")
@routes.post("/oai")
@routes.get("/oai/{owner:[^/]*}")
@routes.post("/oai/{owner:[^/]*}")
@documented("verb", "metadataPrefix", "identifier", "set", "from", "until", "resumptionToken")
async def oai_pmh(request: web.Request) -> web.Response:
    """OAI-PMH 2.0 over every provider's published records, or over one provider's."""
    pairs = list(request.query.items())
    if request.method == "POST":
        form = (await request.read()).decode(errors="replace")
        pairs += parse_qsl(form, keep_blank_values=True)
    runtime, provider = request.app[RUNTIME], request.match_info.get("owner") or None
    base_url = request.headers[ORIGIN_HEADER] + request.headers[PATH_HEADER]
    compress = bool(_TAKES_GZIP.search(request.headers.get("Accept-Encoding", "")))

    def build() -> bytes:
        page = answer(runtime.database, runtime.settings, provider, base_url, pairs)
        return gzip.compress(page, compresslevel=1, mtime=0) if compress else page

    headers = {"Vary": "Accept-Encoding"} | ({"Content-Encoding": "gzip"} if compress else {})
    body = await asyncio.to_thread(build)
    return web.Response(body=body, content_type="text/xml", charset="utf-8", headers=headers)
