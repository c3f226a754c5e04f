import os
from pathlib import Path

import pytest
from hypothesis import settings

# Real records are full of real URLs; no test may follow one.
os.environ["ECK_OFFLINE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    """The folder that holds `data/` (real records, official schemas) and `tools/`."""
    folder = os.environ.get("ECK_CORPUS")
    if not folder:
        pytest.skip("set ECK_CORPUS to test against real records and the official schemas")
    return Path(folder).resolve()
