"""The compose file's own commands and settings, as local processes."""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import yaml

from eck_gateway.modules import SERVICES
from eck_shared.settings import Settings
from support import oai
from support.lido import record, wrap
from support.server import Server, Worker, new_database

DOCKER = Path(__file__).parents[2] / "docker"
PARTS = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]


def test_every_service_has_its_container():
    assert set(PARTS) == {"database", "gateway", "worker", *SERVICES}


def test_the_image_is_built_from_all_the_source_and_does_not_run_as_root():
    recipe, project = (DOCKER / "Dockerfile").read_text(), (DOCKER.parent / "pyproject.toml")
    roots = re.search(r"\nsources = (.*)", project.read_text())[1]

    assert set(re.findall(r"COPY (\S+) /source/\1\n", recipe)) == set(yaml.safe_load(roots))
    assert re.search(r"\nUSER [1-9]", recipe)


@pytest.mark.skipif(not os.environ.get("ECK_TEST_POSTGRES"), reason="make test-postgres runs this")
def test_the_containers_commands_do_the_main_job_together(tmp_path):
    # What Docker would provide: the volume, the database's address, and a network of their own.
    local = {"data": tmp_path / "volume", "database": new_database()}

    def process(name):
        subcommand, *arguments = PARTS[name]["command"]
        settings = {
            variable.removeprefix("ECK_").lower(): re.sub(r"\$\{.*?\}", "", value)
            for variable, value in PARTS[name]["environment"].items()
        }
        assert set(settings) <= set(Settings.__dataclass_fields__)
        kind = {"serve": Server, "worker": Worker}[subcommand]
        return kind(tmp_path / name, *arguments, **settings | local)

    processes = {name: process(name) for name in PARTS if name != "database"}
    gateway = processes["gateway"]
    issued = gateway.eck("provider", "key", "--operator").stdout
    gateway.settings["key"] = re.search(r"eck_\S+", issued)[0]
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda each: each.start(), processes.values()))

        assert gateway.get("/health").json()["status"] == "up"
        gateway.supply("museum", "jugs", wrap(record("a")), commit=True)
        assert set(oai.live(gateway, "museum")) == {"a"}
    finally:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(Server.stop, processes.values()))
    assert {each.process.returncode for each in processes.values()} == {0}
