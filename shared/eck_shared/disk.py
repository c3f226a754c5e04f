"""fsync, so that files survive a power cut."""

import os
from pathlib import Path


def force_to_disk(*paths: Path) -> None:
    """Pass a new file's folder too, or its name may be lost."""
    for path in paths:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
