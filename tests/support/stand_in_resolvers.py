"""National resolvers on loopback, and a registry that names them."""

import asyncio
import json
import socket
import threading
from collections import Counter

from aiohttp import web

COUNTRIES = ("de", "ch", "at", "fi", "se", "no", "nl", "hu", "cz", "it", "hr", "si", "other")


class StandInResolvers:
    """A port for each country. The end of an identifier says how to answer it."""

    def __init__(self):
        self.asked = Counter()
        self.delays = {}
        self._sockets = {c: socket.create_server(("127.0.0.1", 0)) for c in COUNTRIES}
        self._loop = asyncio.new_event_loop()

    def __enter__(self):
        app = web.Application()
        app.router.add_get("/{country}/{urn:.*}", self._answer)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=6)
        self._loop.run_until_complete(self._runner.setup())
        for listening in self._sockets.values():
            self._loop.run_until_complete(web.SockSite(self._runner, listening).start())
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        return self

    def __exit__(self, *_):
        asyncio.run_coroutine_threadsafe(self._runner.cleanup(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)

    def template(self, country):
        port = self._sockets[country].getsockname()[1]
        return f"http://127.0.0.1:{port}/{country}/{'?urn=' * (country == 'se')}{{id}}"

    def write_registry(self, path, *first):
        entries = [
            {
                "name": f"nbn-{country}",
                "pattern": "(?i)^urn:nbn:" + (f"{country}[:-]" if country != "other" else "xx"),
                "template": self.template(country),
            }
            for country in COUNTRIES
        ]
        path.write_text(json.dumps([*first, *entries]))
        return path

    async def _answer(self, request):
        country = request.match_info["country"]
        urn = request.query.get("urn") or request.match_info["urn"]
        self.asked[country, urn] += 1
        habit = urn.rpartition("-")[2]
        await asyncio.sleep(2.5 if habit == "silent" else self.delays.get(country, 0))
        if habit.isdigit() and len(habit) == 3:
            return web.Response(status=int(habit), headers={"Location": "https://objects.test/1"})
        if habit == "flaky" and self.asked[country, urn] < 3:
            return web.Response(status=503)
        forwarded = self.template("se").replace("{id}", urn)
        targets = {"relative": "/objects/1", "script": "javascript:alert(1)", "blank": ""}
        targets |= {"loop": forwarded, **({"forward": forwarded} if country != "se" else {})}
        target = targets.get(habit, f"https://objects.test/{country}/{urn.encode().hex()}")
        return web.Response(status=302, headers={"Location": target})
