import struct
import zlib

import pytest

from eck_shared.net.media_probe import MediaProber, Probe
from eck_shared.net.outbound import Outbound, OutboundPolicy
from support.media_host import MediaHost, image

SIZE = (640, 481)


@pytest.fixture
async def host(aiohttp_server):
    return await MediaHost({"jug": image("JPEG", SIZE)}).start(aiohttp_server)


@pytest.fixture
async def client(host):
    async with Outbound(OutboundPolicy((host.address,), offline=True)) as client:
        yield client


def tiff_with_its_directory_last():
    pixels = bytes(2000 * 1500)
    tags = {256: 2000, 257: 1500, 258: 8, 259: 1, 262: 1, 273: 8, 278: 1500, 279: len(pixels)}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    directory = struct.pack("<H", len(tags)) + entries + bytes(4)
    return b"II*\0" + struct.pack("<I", 8 + len(pixels)) + pixels + directory


@pytest.mark.parametrize(
    ("format", "options", "mime_type"),
    [
        ("JPEG", {}, "image/jpeg"),
        ("JPEG", {"icc_profile": bytes(500_000)}, "image/jpeg"),
        ("PNG", {}, "image/png"),
        ("GIF", {}, "image/gif"),
        ("TIFF", {}, "image/tiff"),
        ("BMP", {}, "image/bmp"),
        ("JPEG2000", {}, "image/jp2"),
        ("WEBP", {}, "image/webp"),
        ("WEBP", {"lossless": True}, "image/webp"),
        ("WEBP", {"icc_profile": bytes(10)}, "image/webp"),
    ],
)
async def test_type_and_size_come_from_the_content(host, client, format, options, mime_type):
    host.files["x"] = image(format, SIZE, **options)
    assert await MediaProber(client).probe(host.url("x")) == Probe(None, True, mime_type, *SIZE)


@pytest.mark.parametrize("habit", ["plain", "moved", "busy", "refuses-range", "ignores-range"])
async def test_a_size_at_the_end_of_a_file_is_found_on_any_host(host, client, habit):
    host.files["scan"] = tiff_with_its_directory_last()
    probe = await MediaProber(client).probe(host.url("scan", habit))
    assert (probe.width, probe.height) == (2000, 1500)
    assert host.sent < 100_000


async def test_a_scan_too_large_to_decode_is_still_measured(host, client):
    png = image("PNG", SIZE)
    header = b"IHDR" + struct.pack(">II", 40_000, 30_000) + png[24:29]
    host.files["map"] = png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]
    assert (await MediaProber(client).probe(host.url("map"))).width == 40_000


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"\n<!DOCTYPE html><title>Log in</title>", Probe(mime_type="text/html")),
        (b"%PDF-1.7", Probe(mime_type="application/pdf")),
        (b"\xff\xd8\xff and no more", Probe(mime_type="image/jpeg")),
        (b"", Probe("The file is empty.")),
    ],
)
async def test_what_is_no_sound_image_has_no_size(host, client, data, expected):
    host.files["x.jpg"] = data
    assert await MediaProber(client).probe(host.url("x.jpg", "ignores-range")) == expected


async def test_a_dead_link_says_why(host, client):
    prober = MediaProber(client, timeout=0.2)
    assert "404" in (await prober.probe(host.url("gone"))).problem
    assert "in time" in (await prober.probe(host.url("jug", "stuck"))).problem


async def test_a_link_that_may_not_be_followed_is_unchecked(host):
    async with Outbound(OutboundPolicy(offline=True)) as client:
        assert not (await MediaProber(client).probe(host.url("jug"))).checked
    assert not host.requests


async def test_a_host_gets_few_requests_at_once_and_each_link_once(host, client):
    prober = MediaProber(client, per_host=3)
    urls = [f"{host.url('jug', 'slow')}?{n}" for n in range(12)]
    await prober.probe_all(urls + urls)
    assert all(probe.reachable for probe in (await prober.probe_all(urls)).values())
    assert (len(host.requests), host.most_at_once) == (12, 3)


async def test_a_host_that_never_answers_is_given_up(host, client):
    urls = [f"{host.url('jug', 'stuck')}?{n}" for n in range(40)]
    probes = await MediaProber(client, timeout=0.05).probe_all(urls)
    assert not any(probe.reachable for probe in probes.values())
    assert len(host.requests) < 15
