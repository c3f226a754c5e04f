"""A loopback server with real images and the habits of real media hosts."""

import asyncio
import io
from functools import cache

from aiohttp import web
from PIL import Image


@cache
def image(format, size, **options):
    data = io.BytesIO()
    Image.linear_gradient("L").resize(size).convert("RGB").save(data, format, **options)
    return data.getvalue()


class MediaHost:
    """Serves `files` at `/{habit}/{name}`. It refuses HEAD and never names the right type."""

    def __init__(self, files):
        self.files = files
        self.requests = []
        self.sent = self.busy = self.most_at_once = 0
        self.app = web.Application()
        self.app.router.add_get("/{habit}/{name}", self._handle, allow_head=False)

    async def start(self, aiohttp_server):
        self.address = f"127.0.0.1:{(await aiohttp_server(self.app)).port}"
        return self

    def url(self, name, habit="plain"):
        return f"http://{self.address}/{habit}/{name}"

    async def _handle(self, request):
        habit, name = request.match_info["habit"], request.match_info["name"]
        self.requests.append(request.path)
        self.busy += 1
        self.most_at_once = max(self.most_at_once, self.busy)
        await asyncio.sleep({"slow": 0.02, "stuck": 1}.get(habit, 0))
        self.busy -= 1
        if habit == "moved":
            raise web.HTTPFound(f"/plain/{name}")
        if habit == "busy" and self.requests.count(request.path) == 1:
            raise web.HTTPTooManyRequests(headers={"Retry-After": "0"})
        if habit == "refuses-range" and "Range" in request.headers:
            raise web.HTTPBadRequest
        if name not in self.files:
            raise web.HTTPNotFound
        data = self.files[name]
        if habit == "ignores-range" or "Range" not in request.headers:
            return web.Response(body=data)
        start, part = request.http_range.start, data[request.http_range]
        self.sent += len(part)
        where = f"bytes {start}-{start + len(part) - 1}/{len(data)}"
        return web.Response(status=206, body=part, headers={"Content-Range": where})
