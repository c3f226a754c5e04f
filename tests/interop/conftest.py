import os
import subprocess
import textwrap

import pytest


@pytest.fixture
def old_python(tmp_path):
    """Runs a script where pyoai 2.5 and sword2 are installed, and returns what it prints."""
    python = os.environ.get("ECK_INTEROP_PYTHON")
    if not python:
        pytest.skip("make test-interop sets up the old clients")

    def run(script, *arguments):
        command = [python, "-c", textwrap.dedent(script), *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run.python = python
    return run
