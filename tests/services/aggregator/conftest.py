import pytest

from support.europeana import KEY, Europeana
from support.repository import Repository
from support.server import Server
from support.supplied_set import SuppliedSet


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
