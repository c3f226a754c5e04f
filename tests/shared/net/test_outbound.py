import asyncio
import gzip

import pytest
from aiohttp import web

from eck_shared.errors import UpstreamError, UpstreamTimeoutError
from eck_shared.net.outbound import AddressRefusedError, Outbound, OutboundPolicy


@pytest.fixture
def serve(aiohttp_server):
    async def start():
        seen = []

        async def handle(request):
            seen.append((request.method, request.raw_path, request.headers, await request.read()))
            match request.path:
                case "/go":
                    headers = {"Location": request.query["to"], "Set-Cookie": "a=b"}
                    return web.Response(status=int(request.query.get("as", 302)), headers=headers)
                case "/loop":
                    raise web.HTTPFound("/loop")
                case "/packed":
                    body = gzip.compress(bytes(100_000))
                    return web.Response(body=body, headers={"Content-Encoding": "gzip"})
                case "/drip":
                    response = web.StreamResponse()
                    await response.prepare(request)
                    while True:
                        await response.write(b".")
                        await asyncio.sleep(0.02)
            return web.Response(text="here")

        app = web.Application()
        app.router.add_route("*", "/{path:.*}", handle)
        server = await aiohttp_server(app)
        server.seen, server.address = seen, f"127.0.0.1:{server.port}"
        server.base = f"http://{server.address}"
        return server

    return start


def allowing(*servers, offline=True):
    return OutboundPolicy(tuple(server.address for server in servers), offline)


async def fetch(policy, url, method="GET", **options):
    async with Outbound(policy) as client, client.request(method, url, **options) as answer:
        return answer.status, await answer.read()


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
async def test_loopback_is_refused_by_address_and_by_name(serve, host):
    server = await serve()
    with pytest.raises(AddressRefusedError, match="ECK_ALLOW_HOSTS"):
        await fetch(OutboundPolicy(), f"http://{host}:{server.port}/")
    assert not server.seen


async def test_offline_looks_up_no_name_that_is_not_listed(serve, monkeypatch):
    server = await serve()
    monkeypatch.setattr("socket.getaddrinfo", lambda *a, **k: pytest.fail("looked up"))
    with pytest.raises(AddressRefusedError, match="offline"):
        await fetch(allowing(server), f"http://localhost:{server.port}/")


async def test_a_redirect_is_checked_like_the_first_address(serve):
    first, second = await serve(), await serve()
    with pytest.raises(AddressRefusedError):
        await fetch(allowing(first, offline=False), f"{first.base}/go?to={second.base}/")
    assert not second.seen


async def test_credentials_follow_a_redirect_only_on_the_same_server(serve):
    first, second = await serve(), await serve()
    headers = {"Authorization": "Bearer k", "X-Api-Key": "k", "Accept": "text/plain"}
    for target in ("/end", f"{second.base}/end"):
        url = f"{first.base}/go?to={target}"
        assert await fetch(allowing(first, second), url, headers=headers) == (200, b"here")

    assert first.seen[1][2]["X-Api-Key"] == "k"
    elsewhere = second.seen[0][2]
    assert elsewhere["Accept"] == "text/plain"
    assert not {"Authorization", "X-Api-Key", "Cookie"} & set(elsewhere)


async def test_a_body_is_sent_again_only_to_the_same_server(serve):
    first, second = await serve(), await serve()

    async def post(query):
        url = f"{first.base}/go?{query}"
        return (await fetch(allowing(first, second), url, "POST", data=b"deposit"))[0]

    assert await post("as=307&to=/end") == 200
    assert first.seen[-1][::3] == ("POST", b"deposit")
    assert await post("as=303&to=/end") == 200
    assert first.seen[-1][::3] == ("GET", b"")
    assert await post("as=302&to=/end") == 302
    assert await post(f"as=307&to={second.base}/end") == 307
    assert not second.seen


async def test_escapes_are_sent_as_written_and_spaces_are_escaped(serve):
    server = await serve()
    await fetch(allowing(server), f"{server.base}/a%2Cb?sig=x%2Fy%3D#top")
    await fetch(allowing(server), f"{server.base}/blå jug.jpg?a=1", params={"b": "x&y"})
    assert [seen[1] for seen in server.seen] == [
        "/a%2Cb?sig=x%2Fy%3D",
        "/bl%C3%A5%20jug.jpg?a=1&b=x%26y",
    ]


async def test_the_time_limit_covers_a_body_that_drips(serve):
    server = await serve()
    with pytest.raises(UpstreamTimeoutError):
        await fetch(allowing(server), f"{server.base}/drip", timeout=0.2)


@pytest.mark.parametrize(
    ("path", "code"),
    [("packed", "answer-too-large"), ("loop", "too-many-redirects"), ("go?to=ftp:x", "bad-url")],
)
async def test_an_answer_past_the_limits_is_an_error(serve, path, code):
    server = await serve()
    with pytest.raises(UpstreamError) as caught:
        await fetch(allowing(server), f"{server.base}/{path}", max_bytes=10_000)
    assert caught.value.code == code


@pytest.mark.parametrize(
    "url", ["", "jug.jpg", "file:///jug.jpg", "http://", "http://[", "http://a:b"]
)
async def test_only_web_addresses_are_tried(url):
    with pytest.raises(UpstreamError, match="not an http"):
        await fetch(OutboundPolicy(offline=True), url)
