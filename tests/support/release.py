"""The released ECK, which `make test-released` installs in the environment ECK_RELEASED."""

import os
import subprocess
import sys
from pathlib import Path

from support.server import Server

ENVIRONMENT = Path(os.environ.get("ECK_RELEASED", ""))
MANUAL = ENVIRONMENT / "source" / "docs"

# -I keeps PYTHONPATH and the working directory off the import path.
RELEASED_PYTHON = (str(ENVIRONMENT / "bin" / "python"), "-I")
CURRENT_PYTHON = (sys.executable, "-I")


class ReleasedServer(Server):
    command = (*RELEASED_PYTHON, "-m", "eck_cli")


def run(python, *arguments, **keywords):
    """What a program prints. It must succeed."""
    command = [*python, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, timeout=300, check=False, **keywords)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout
