import re
from base64 import b64encode

import pytest

from eck_gateway import credentials
from support.server import Server

OURS, THEIRS = "/SetManager/Set/acme/jugs/commit", "/SetManager/Set/rival/jugs/commit"
BROWSER = "Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101"


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def basic(user, key):
    return {"Authorization": "Basic " + b64encode(f"{user}:{key}".encode()).decode()}


async def status(client, path, headers=None):
    return (await client.get(path, headers=headers)).status


@pytest.mark.parametrize(
    "headers",
    [{"Host": "museum.example"}, {"X-Forwarded-For": "127.0.0.1"}, {"Forwarded": "for=192.0.2.1"}],
)
async def test_until_a_key_exists_only_the_local_user_gets_in(gateway, headers):
    client = await gateway()

    assert await status(client, OURS) == 200
    assert [await status(client, path, headers) for path in (OURS, "/oai")] == [403, 403]


async def test_the_first_key_ends_keyless_access_and_makes_the_operators(gateway):
    client = await gateway()
    own, operator = (issued.key for issued in client.key_for("acme"))

    refusal = await client.get(OURS)
    assert (refusal.status, refusal.headers["WWW-Authenticate"][:5]) == (401, "Basic")
    assert await status(client, "/oai", {"Host": "museum.example"}) == 200
    for headers in (bearer(own), basic("acme", own), bearer(operator), basic("anyone", operator)):
        assert await status(client, OURS, headers) == 200
    for headers in (bearer(own[:-1]), basic("rival", own), {"Authorization": "Basic ???"}):
        assert await status(client, OURS, headers) == 401
    assert [await status(client, THEIRS, bearer(key)) for key in (own, operator)] == [403, 200]
    assert await status(client, "/api/v1/providers", bearer(own)) == 403
    assert len(client.key_for("rival")) == 1


async def test_revoking_every_key_does_not_bring_keyless_access_back(gateway):
    client = await gateway()
    keys = client.key_for("acme")
    assert await status(client, OURS, bearer(keys[0].key)) == 200

    for key in keys:
        client.change(credentials.revoke_key, key.id)

    assert [await status(client, OURS, h) for h in (bearer(keys[0].key), None)] == [401, 401]


async def test_a_listed_address_acts_for_its_provider_alone(gateway):
    client = await gateway()
    client.key_for("acme")
    client.change(credentials.allow_address, "acme", "127.0.0.0/8")

    assert [await status(client, path) for path in (OURS, THEIRS)] == [200, 403]
    rebound = {"Host": "stranger.example", "Sec-Fetch-Site": "same-origin"}
    assert await status(client, OURS, rebound) == 401


@pytest.mark.parametrize(
    ("proxies", "forwarded", "expected"),
    [
        ((), "192.0.2.7", 401),
        (("127.0.0.1/32",), "192.0.2.7", 200),
        (("127.0.0.1/32",), "192.0.2.7, 198.51.100.1", 401),
        (("127.0.0.1/32", "198.51.100.0/24"), "192.0.2.7, 198.51.100.1", 200),
        (("127.0.0.1/32",), "nonsense", 401),
    ],
)
async def test_a_forwarded_address_counts_only_from_a_listed_proxy(
    gateway, proxies, forwarded, expected
):
    client = await gateway(trusted_proxies=proxies)
    client.key_for("acme")
    client.change(credentials.allow_address, "acme", "192.0.2.7")

    assert await status(client, OURS, {"X-Forwarded-For": forwarded}) == expected


@pytest.mark.parametrize("keyed", [False, True])
@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "https://stranger.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Referer": "http://127.0.0.1:1/page"}, 403),
        ({"User-Agent": BROWSER}, 403),
        ({"User-Agent": BROWSER, "Sec-Fetch-Site": "none"}, 200),
        ({"User-Agent": BROWSER, "Sec-Fetch-Site": "same-origin"}, 200),
    ],
)
async def test_another_sites_page_cannot_use_a_visitors_browser(gateway, keyed, headers, expected):
    client = await gateway()
    remembered = basic("acme", client.key_for("acme")[0].key) if keyed else {}

    assert await status(client, OURS, headers | remembered) == expected


async def test_the_operator_manages_providers_over_http(gateway):
    client = await gateway()
    assert (await client.post("/api/v1/providers", json={"code": "acme"})).status == 201
    own, operator = await (await client.post("/api/v1/providers/acme/keys")).json()
    headers = bearer(operator["key"])

    await client.put("/api/v1/providers/acme/addresses/192.0.2.0/24", headers=headers)
    assert (await (await client.get("/api/v1/caller", headers=bearer(own["key"]))).json())[
        "provider"
    ] == "acme"
    await client.delete(f"/api/v1/keys/{own['id']}", headers=headers)

    listed = await (await client.get("/api/v1/providers", headers=headers)).json()
    assert listed == [{"code": "acme", "name": "acme", "keys": [], "addresses": ["192.0.2.0/24"]}]


def test_eck_provider_shows_a_key_once_and_stores_only_its_hash(tmp_path):
    eck = Server(tmp_path, database="").eck
    assert eck("provider", "key", "acme").returncode == 2
    eck("provider", "add", "acme", "--name", "Acme Museum")

    own, operator = re.findall(r"eck_\w+", eck("provider", "key", "acme").stdout)
    eck("provider", "allow", "acme", "192.0.2.7")
    eck("provider", "revoke", operator)

    listed = eck("provider", "list").stdout
    assert re.fullmatch(
        rf"acme \(Acme Museum\)\n  key {own[4:12]}, .*\n  address 192.0.2.7/32\n", listed
    )
    assert not any(own.encode() in file.read_bytes() for file in (tmp_path / "data").iterdir())
