import pytest

from support.java_client import JavaClient


@pytest.fixture
def java(server):
    return JavaClient(server)
