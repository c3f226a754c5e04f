"""The guard as a pure function: nothing here opens a socket."""

import pickle

import pytest

from eck_shared.net.addresses import AddressRefusedError, OutboundPolicy, is_public

PRIVATE = """127.0.0.1 127.8.9.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1
224.0.0.1 255.255.255.255 :: ::1 fe80::1 fc00::1 fec0::1 ff02::1 ::ffff:10.0.0.1 ::10.0.0.1
64:ff9b::a00:1 2002:a00:1::"""


@pytest.mark.parametrize("address", PRIVATE.split())
def test_addresses_off_the_open_internet_are_not_public(address):
    assert not is_public(address)


@pytest.mark.parametrize(
    "address", ["172.32.0.1", "2a00::1", "::ffff:172.32.0.1", "64:ff9b::ac20:1"]
)
def test_other_addresses_are_public(address):
    assert is_public(address)


@pytest.mark.parametrize(
    ("entry", "host", "port", "listed"),
    [
        ("Media.Example", "media.example", 443, True),
        ("media.example:8080", "media.example", 8080, True),
        ("media.example:8080", "media.example", 80, False),
        ("media.example", "more.media.example", 80, False),
        ("::1", "::1", 80, True),
        ("[::1]:81", "::1", 81, True),
        ("müze.example", "xn--mze-hoa.example", 80, True),
        ("media.example:port", "media.example", 80, False),
    ],
)
def test_an_entry_covers_its_host_and_port_only(entry, host, port, listed):
    assert OutboundPolicy((entry,)).lists(host, port) is listed


def test_offline_refuses_a_name_before_any_look_up():
    OutboundPolicy().check_host("museum.example", 443)
    with pytest.raises(AddressRefusedError, match="offline"):
        OutboundPolicy(offline=True).check_host("museum.example", 443)


def test_a_refusal_that_the_first_release_stored_with_a_step_can_be_read():
    stored = b"ceck_shared.addresses\nAddressRefusedError\n(Voffline\nVECK is offline.\ntR."

    assert isinstance(pickle.loads(stored), AddressRefusedError)
