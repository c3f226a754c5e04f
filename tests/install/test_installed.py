"""ECK works when installed away from the checkout. `make test-install` runs this."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import oai
from support.server import Server, eventually

CHECKOUT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(
    not os.environ.get("ECK_TEST_INSTALL"), reason="make test-install downloads the dependencies"
)


def wheel(folder):
    pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps"]
    subprocess.run([*pip, "--wheel-dir", folder, CHECKOUT], check=True)
    return next(folder.glob("*.whl"))


def git_url(_folder):
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_demo_runs(tmp_path, source):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    subprocess.run([tmp_path / "env/bin/pip", "install", "--quiet", source(tmp_path)], check=True)
    server = Server(tmp_path, "--demo")
    server.command = [tmp_path / "env/bin/eck"]

    try:
        server.start()
        eventually(lambda: "Ctrl-C" in server.log)
        assert len(oai.live(server, "demo")) == 6
        assert server.get("/health").json()["status"] == "up"
    finally:
        server.stop()
