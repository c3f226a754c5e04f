"""Making files outlast a power cut."""

import os
from pathlib import Path


def force_to_disk(*paths: Path) -> None:
    """A new file's name is safe only once its folder is among them too."""
    for path in paths:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
