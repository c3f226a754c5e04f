import hashlib

import aiohttp
import pytest
from yarl import URL

from eck_gateway.modules import find_route
from eck_shared.errors import BadInputError

STATUS = "/SetManager/Set/acme/jugs/status"


@pytest.mark.parametrize("base", ["", "/ECKCore", "/ECKCore2"])
@pytest.mark.parametrize("root", ["/SetManager/Set", "/Set", "/ECKSetManager/Set"])
async def test_every_base_and_spelling_reaches_the_module_with_the_rest_unaltered(
    gateway, base, root
):
    client, rest = await gateway(), "/acme/jugs/record//a%2Fb+c?x=%2B+y"

    seen = await (await client.get(URL(base + root + rest, encoded=True))).json()

    assert seen["path"] == "/SetManager/Set" + rest
    assert seen["headers"]["X-ECK-Base"] == base


async def test_a_body_is_streamed_through_untouched(gateway):
    block = bytes(range(256)) * 4096

    async def blocks():
        for _ in range(20):
            yield block

    seen = await (await (await gateway()).put(STATUS, data=blocks())).json()

    assert (seen["method"], seen["body"]) == ("PUT", hashlib.sha256(block * 20).hexdigest())


async def test_a_caller_cannot_speak_for_the_gateway_and_its_key_goes_no_further(gateway):
    client = await gateway()
    key = client.key_for("acme")[0].key
    forged = {"x-eck-caller": "*", "X-ECK-Secret": "guess", "X-ECK-Other": "1"}

    response = await client.get(STATUS, headers=forged | {"Authorization": f"Bearer {key}"})

    seen = (await response.json())["headers"]
    assert seen["X-ECK-Caller"] == "acme"
    assert not {"guess", "1", f"Bearer {key}"} & set(seen.values())
    assert response.headers["X-Request-Id"] in seen.values()


async def test_a_module_that_is_down_or_silent_is_named(gateway):
    client = await gateway(proxy_timeout=1)

    silent = await client.get(STATUS, params={"slow": "1"})
    never_started = await client.get("/Validation/acme/sets")
    await client.echo.close()
    down = await client.get(STATUS)

    assert [answer.status for answer in (silent, never_started, down)] == [504, 502, 502]
    assert "/SetManager/Set" in (await silent.json())["detail"]
    assert "/Validation" in (await never_started.json())["detail"]
    health = await (await client.get("/health")).json()
    assert (health["status"], health["services"]["sets"]) == ("degraded", "down")


async def test_an_answer_that_breaks_off_does_not_look_complete(gateway):
    client = await gateway()

    with pytest.raises(aiohttp.ClientError):
        await (await client.get(STATUS, params={"cut": "1"}, raise_for_status=True)).read()


async def test_an_unknown_module_is_told_the_known_ones(gateway):
    response = await (await gateway()).get("/Polishing/acme")

    assert response.status == 404
    assert "/Validation" in (await response.json())["detail"]


@pytest.mark.parametrize("segment", ["..", "%2e%2E", "."])
def test_a_path_cannot_climb_out_of_its_provider(segment):
    with pytest.raises(BadInputError):
        find_route(f"/Validation/acme/{segment}/rival/sets")


def test_a_service_answers_only_the_gateway(start_server):
    service = start_server("--only", "validation")

    response = service.get("/Validation/acme/sets", headers={"X-ECK-Caller": "*"})

    assert (response.status_code, response.json()["code"]) == (403, "not-the-gateway")
