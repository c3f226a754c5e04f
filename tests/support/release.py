"""The released ECK, which `make test-released` installs in the environment ECK_RELEASED."""

import os
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

from support.server import Server, eventually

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


def kill_halfway(server, job_id):
    """SIGKILL as soon as the job has done some of its records. Returns when that was."""

    def under_way():
        job = server.client.job(job_id)
        assert "finished" not in job, "the job is too small to interrupt"
        return job["succeeded"] > 0

    eventually(under_way)
    server.stop(kill=True)
    return datetime.now(UTC)


def upgraded(released):
    """Today's code on the same data, database and port. It is not started yet."""
    return Server(released.folder, **released.settings)


def finish(server, job_id, killed):
    """The job as it ended, which must be after the kill."""
    job = server.client.wait({"id": job_id}, timeout=240)
    assert datetime.fromisoformat(job["finished"]) >= killed.replace(microsecond=0)
    return job
