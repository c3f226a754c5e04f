"""Bundles under links that cannot be guessed.

`previews/TOKEN.zip` is a bundle that was made at once. `previews/TOKEN.job` names the batch that
holds one, so that its link ends with the batch.
"""

import secrets
import shutil
import time
import zipfile
from functools import lru_cache
from pathlib import Path

from eck_preview.bundles import BUNDLE
from eck_shared.errors import NotFoundError
from eck_shared.http.service import hourly
from eck_shared.jobs import Runtime

ROOT = "/previews"
TOKEN = "[0-9a-f]{32}"


def new_token() -> str:
    return secrets.token_hex(16)


def host(runtime: Runtime, token: str, bundle: Path) -> None:
    shutil.move(bundle, _folder(runtime) / f"{token}.zip")


def host_batch(runtime: Runtime, token: str, job_id: str) -> None:
    (_folder(runtime) / f"{token}.job").write_text(job_id)


def page(runtime: Runtime, token: str, name: str) -> bytes:
    try:
        bundle = _bundle(runtime, _folder(runtime) / f"{token}.zip")
        if not _expired(runtime, bundle):
            return _opened(bundle).read(name)
    except (FileNotFoundError, KeyError, zipfile.BadZipFile):
        pass
    raise NotFoundError("no-such-preview", "There is no such preview; it may have expired.")


def _folder(runtime: Runtime) -> Path:
    folder = runtime.settings.data.resolve() / "previews"
    folder.mkdir(exist_ok=True)
    return folder


def _bundle(runtime: Runtime, path: Path) -> Path:
    pointer = path.with_suffix(".job")
    return runtime.job_folder(pointer.read_text()) / BUNDLE if pointer.exists() else path


@lru_cache(maxsize=4)
def _opened(bundle: Path) -> zipfile.ZipFile:
    """Reading a large zip's directory costs more than the page does."""
    return zipfile.ZipFile(bundle)


def _expired(runtime: Runtime, path: Path) -> bool:
    return time.time() - path.stat().st_mtime > runtime.settings.keep_results_days * 86400


def _expire(runtime: Runtime) -> None:
    _opened.cache_clear()
    for path in _folder(runtime).iterdir():
        if _expired(runtime, path):
            path.unlink(missing_ok=True)


expiry = hourly("old previews", _expire)
