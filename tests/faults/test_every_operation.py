"""Schemathesis drives the OpenAPI document. ECK_FUZZ_EXAMPLES sets the requests to each route."""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings

from support.lido import record, wrap
from support.server import Server

EXAMPLES = int(os.environ.get("ECK_FUZZ_EXAMPLES") or 3)
# Made-up names would mostly get 404, and reach no code.
REAL = {"provider": "acme", "owner": "acme", "set": "jugs", "record": "a"}


@pytest.fixture(scope="module")
def eck(tmp_path_factory):
    """Offline and with no allowed host, so no generated URL is followed."""
    server = Server(tmp_path_factory.mktemp("fuzzed")).start()
    server.supply("acme", "jugs", wrap(record("a"), record("b", rights=None)), commit=True)
    server.key = server.eck("provider", "key", "--operator").stdout.split("eck_")[1].split()[0]
    yield server
    server.stop()


def test_no_request_gets_a_500_or_hangs(eck):
    headers = {"Authorization": f"Bearer eck_{eck.key}"}
    document = eck.get("/api/v1/openapi.json", headers=headers).json()
    operations = [
        each.ok() for each in schemathesis.openapi.from_dict(document).get_all_operations()
    ]
    failed = {}

    for operation in operations:

        @given(
            operation.as_strategy()
            | operation.as_strategy(generation_mode=schemathesis.GenerationMode.NEGATIVE)
        )
        @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=HealthCheck)
        def ask(case):
            for named in ({}, REAL):
                given_names = case.path_parameters or {}
                case.path_parameters = {k: named.get(k, v) for k, v in given_names.items()}
                answer = case.call(eck.url, headers=headers, timeout=60, allow_redirects=False)
                if answer.status_code == 500:
                    failed.setdefault(case.operation.label, case.as_curl_command())

        ask()

    assert len(operations) > 200
    assert failed == {}
