import os
from pathlib import Path

import pytest

from support.release import ENVIRONMENT, RELEASED_PYTHON, run


@pytest.fixture(scope="session", autouse=True)
def _release():
    if "ECK_RELEASED" not in os.environ:
        pytest.skip("run `make test-released` to compare with the released commit")
    where = run(RELEASED_PYTHON, "-c", "import eck_cli; print(eck_cli.__file__)").decode()
    assert Path(where).is_relative_to(ENVIRONMENT / "lib"), "the release imports other source"
