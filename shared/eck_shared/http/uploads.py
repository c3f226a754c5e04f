"""Streams a request's files to disk, whether they come raw or as multipart."""

import asyncio
import re
import shutil
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl

from aiohttp import BodyPartReader, web
from aiohttp.http_exceptions import HttpProcessingError
from aiohttp.multipart import content_disposition_filename, parse_content_disposition

from eck_shared import rules_files
from eck_shared.disk import force_to_disk
from eck_shared.errors import BadInputError, TooLargeError
from eck_shared.http.handlers import RUNTIME, reading
from eck_shared.http.params import Params, printable
from eck_shared.http.saved_mappings import with_saved_rules
from eck_shared.jobs.store import new_job_id
from eck_shared.workbooks import may_be_workbook

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_BLOCK = 1 << 20
_MAX_FIELDS_BYTES = 32 << 20  # room for a long list of ids to delete
_MAX_PARTS = 100_000
_FILE_PART = re.compile(r"(records?(_\d+)?|mappingRulesFile)", re.IGNORECASE)
# curl labels any raw body a form unless told otherwise, so the content decides.
_FORM = re.compile(rb"[\w.%+-]+=[^<\r\n]*\s*")


class UploadedFile(NamedTuple):
    path: Path
    name: str  # as the sender knows it
    part: str  # the form field, or "" for a raw body
    content_type: str


@dataclass
class Upload:
    """The folder is removed when the request ends, unless a job with this id takes it over."""

    id: str
    folder: Path
    params: Params = field(default_factory=lambda: Params(()))
    files: list[UploadedFile] = field(default_factory=list)
    kept: bool = False

    @property
    def names(self) -> list[tuple[str, str]]:
        """For each file: its name in the folder, and the name that the sender gave it."""
        return [(file.path.name, file.name) for file in self.files]

    @property
    def size(self) -> int:
        return sum(file.path.stat().st_size for file in self.files)

    def has_zip(self) -> bool:
        """By content, since clients mislabel their parts."""
        heads = (_head(file.path, 64) for file in self.files)
        return any(head.startswith(_ZIP_STARTS) and not may_be_workbook(head) for head in heads)

    def keep(self) -> list[tuple[str, str]]:
        """Flush the files to disk, as an answer of 202 promises. Returns `names`."""
        self.folder.mkdir(parents=True, exist_ok=True)
        force_to_disk(*(file.path for file in self.files), self.folder, self.folder.parent)
        return self.names

    def require_files(self) -> list[UploadedFile]:
        if not self.size:
            name = self.files[0].name if self.files else "The upload"
            message = f"{name} is empty. Send records as the body or as a file part."
            raise BadInputError("empty-upload", message)
        return self.files


def _head(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


@asynccontextmanager
async def receive(request: web.Request) -> AsyncIterator[Upload]:
    runtime, upload_id = request.app[RUNTIME], new_job_id()
    upload = Upload(upload_id, runtime.job_folder(upload_id))
    try:
        await _Receiver(upload, runtime.settings.max_upload).read(request)
        await _take_rules(request, upload)
        yield upload
    finally:
        if not upload.kept and upload.folder.exists():
            await asyncio.to_thread(shutil.rmtree, upload.folder, ignore_errors=True)


async def read_rules(path: Path) -> str:
    content = await asyncio.to_thread(_head, path, rules_files.LARGEST + 1)
    return await asyncio.to_thread(rules_files.rules_text, content)


async def _take_rules(request: web.Request, upload: Upload) -> None:
    """The part `mappingRulesFile`, or a saved `mapping`, becomes the parameter `rules`."""
    for file in [file for file in upload.files if file.part.lower() == "mappingrulesfile"]:
        upload.files.remove(file)
        if file.path.stat().st_size:
            upload.params = Params([*upload.params, ("rules", await read_rules(file.path))])
    if upload.params.get("mapping") and (provider := request.match_info.get("provider")):
        upload.params = await reading(request, with_saved_rules, provider, upload.params)


class _Receiver:
    def __init__(self, upload: Upload, limit: int) -> None:
        self._upload = upload
        self._limit = limit
        self._size = 0
        self._fields: list[tuple[str, str]] = []
        self._fields_size = 0

    async def read(self, request: web.Request) -> None:
        self._check_size(request.content_length or 0)
        if request.content_type.startswith("multipart/") and request.body_exists:
            await self._read_parts(request)
        elif request.body_exists:
            await self._read_raw(request)
        self._upload.params = Params([*request.query.items(), *self._fields])

    async def _read_raw(self, request: web.Request) -> None:
        _, disposition = parse_content_disposition(request.headers.get("Content-Disposition"))
        name = content_disposition_filename(disposition) or "upload"
        file = await self._save(request.content.read, name, "", request.content_type)
        size = file.path.stat().st_size
        if request.content_type == "application/x-www-form-urlencoded" and size < _MAX_FIELDS_BYTES:
            body = await asyncio.to_thread(file.path.read_bytes)
            if not body or _FORM.fullmatch(body):
                text = body.decode(errors="replace").strip()
                self._fields = parse_qsl(text, keep_blank_values=True)
                self._upload.files.clear()

    async def _read_parts(self, request: web.Request) -> None:
        try:
            async for part in await request.multipart():
                if not isinstance(part, BodyPartReader):
                    raise ValueError("a part is itself multipart")
                if len(self._fields) + len(self._upload.files) >= _MAX_PARTS:
                    raise TooLargeError("too-large", f"Over {_MAX_PARTS:,} parts: send a zip.")
                await self._read_part(part)
        except (ValueError, AssertionError, RuntimeError, HttpProcessingError) as error:
            if request.content.total_bytes > 2:  # clients send a commit as a lone line break
                message = f"The multipart body is broken: {error}."
                raise BadInputError("bad-multipart", message) from error

    async def _read_part(self, part: BodyPartReader) -> None:
        name = part.name or ""
        if part.filename or _FILE_PART.fullmatch(name):
            kind = part.headers.get("Content-Type", "")
            await self._save(part.read_chunk, part.filename or name, name, kind)
            return
        value = bytearray()
        while block := await part.read_chunk(_BLOCK):
            value += block
            self._fields_size += len(block)
            if self._fields_size > _MAX_FIELDS_BYTES:
                raise TooLargeError("too-large", f"The field {name!r} is too long: send a file.")
        self._fields.append((name, value.decode(errors="surrogateescape")))

    async def _save(
        self, read: Callable[[int], Awaitable[bytes]], name: str, part: str, content_type: str
    ) -> UploadedFile:
        folder = self._upload.folder
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"upload-{len(self._upload.files)}"
        with path.open("wb") as file:
            while block := await read(_BLOCK):
                self._size += len(block)
                self._check_size(self._size)
                await asyncio.to_thread(file.write, block)
        self._upload.files.append(UploadedFile(path, printable(name), part, content_type))
        return self._upload.files[-1]

    def _check_size(self, size: int) -> None:
        if size > self._limit:
            raise TooLargeError(
                "too-large",
                f"The upload is larger than {self._limit:,} bytes. Send it in parts, or raise "
                "ECK_MAX_UPLOAD.",
            )
