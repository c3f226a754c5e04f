import pytest

from support.connector import Connector
from support.loopback import Loopback


class FileHost(Loopback):
    """Serves `files` by name. A name that starts with `slow` waits until `closing` is set."""

    def __init__(self):
        super().__init__()
        self.files = {}

    def offer(self, name, content):
        self.files[f"/{name}"] = content
        return f"{self.url}/{name}"

    def answer(self, request):
        if request.path.startswith("/slow"):
            self.closing.wait(60)
        return (200, {}, self.files[request.path]) if request.path in self.files else (404, {}, b"")


@pytest.fixture
def host():
    with FileHost() as started:
        yield started


@pytest.fixture
def api(server, provider):
    return Connector(server, provider)
