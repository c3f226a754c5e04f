"""Caches the answers of other people's services, and limits the rate of requests to them."""

import fcntl
import hashlib
import json
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from eck_shared.settings import Settings

_DAY = 86_400


class Cache:
    """It is kept in the data folder, so all runs of an installation share it."""

    def __init__(self, settings: Settings, name: str, days: float) -> None:
        self._folder, self._seconds = settings.data / "cache" / name, days * _DAY
        self._folder.mkdir(parents=True, exist_ok=True)

    def get(self, key: str, ask: Callable[[], Any]) -> Any:
        """`ask` returns JSON. If it raises, nothing is remembered."""
        digest = hashlib.sha256(key.encode()).hexdigest()
        path = self._folder / digest[:2] / digest
        with suppress(FileNotFoundError, ValueError):
            if time.time() - path.stat().st_mtime < self._seconds:
                return json.loads(path.read_bytes())
        text = json.dumps(ask())
        path.parent.mkdir(exist_ok=True)
        unfinished = path.with_suffix(f".{secrets.token_hex(4)}")
        unfinished.write_text(text)
        unfinished.replace(path)
        return json.loads(text)

    def wait_turn(self, service: str, seconds: float) -> None:
        with (self._folder / f"{service}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            time.sleep(seconds)
