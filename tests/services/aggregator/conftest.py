import socket
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from support.europeana import KEY, Europeana
from support.repository import Repository
from support.server import Server
from support.supplied_set import SuppliedSet


class Mailbox:
    def __init__(self):
        self.messages, self.refusals = [], []

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        if self.refusals:
            return self.refusals.pop(0)
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def to(self, address):
        return [message for message in self.messages if message["To"] == address]


@pytest.fixture(scope="session")
def mailbox():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    box = Mailbox()
    smtp = Controller(box, hostname="127.0.0.1", port=port, server_hostname="mail.example")
    smtp.start()
    box.port = port
    yield box
    smtp.stop()


@pytest.fixture(scope="session")
def europeana():
    with Europeana() as api:
        yield api


@pytest.fixture(scope="session")
def eck(tmp_path_factory, mailbox, europeana):
    """An ECK with a mail server, a Europeana, and little patience."""
    server = Server(
        tmp_path_factory.mktemp("aggregator"),
        allow_hosts="127.0.0.1",
        mail_host="127.0.0.1",
        mail_port=mailbox.port,
        europeana_url=f"{europeana.url}/record/v2",
        europeana_key=KEY,
        aggregators_darkaggregator=f"{europeana.url}/dark",
        peers_attempts=3,
        peers_pause=0.01,
        peers_timeout=3,
    )
    yield server.start()
    server.stop()


@pytest.fixture
def repository():
    with Repository() as peer:
        yield peer


@pytest.fixture
def art(eck, provider, repository):
    """A set whose source `main` is the repository."""
    the_set = SuppliedSet(eck, provider, "art")
    the_set.put("sources", "main", url=repository.url)
    return the_set
