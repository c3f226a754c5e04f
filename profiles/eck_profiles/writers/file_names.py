"""File names for records."""

import re
from hashlib import blake2b

from eck_shared.scratch import ScratchMap

_LONGEST_STEM = 120
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class FileNames:
    """Names that resemble the ids, are safe on any system, and differ in more than case."""

    def __init__(self) -> None:
        self._taken: ScratchMap[bool] = ScratchMap()

    def new(self, key: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9._-]+", "_", key)[-_LONGEST_STEM:].lstrip("._-") or "record"
        if _WINDOWS_DEVICE.match(stem):
            stem = f"_{stem}"
        name = stem
        while self._taken.put_if_absent(name.lower(), True):
            name = f"{stem}-{blake2b((name + key).encode(), digest_size=4).hexdigest()}"
        return f"{name}.xml"
