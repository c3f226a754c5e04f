"""What `[connector]` in eck.toml says."""

import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

from eck_shared.db import Json
from eck_shared.errors import BadInputError
from eck_shared.settings import Settings

STORAGES = ("managed", "referenced")


@dataclass(frozen=True)
class Options:
    store: str  # a folder, or a URL that fsspec knows
    store_options: Json
    folders: tuple[str, ...]  # from which files may be ingested
    storage: str

    @classmethod
    def of(cls, settings: Settings) -> Self:
        given = settings.table("connector")
        if unknown := sorted(set(given) - {each.name for each in fields(cls)}):
            raise BadInputError("bad-setting", f"There is no setting connector.{unknown[0]}.")
        if (storage := str(given.get("storage", STORAGES[0])).lower()) not in STORAGES:
            raise BadInputError("bad-setting", "connector.storage is managed or referenced.")
        if not isinstance(store_options := given.get("store_options", {}), dict):
            raise BadInputError("bad-setting", "connector.store_options must be a table.")
        listed = given.get("folders", [])
        folders = listed if isinstance(listed, list) else str(listed).split(os.pathsep)
        store = str(given.get("store") or settings.data.resolve() / "files")
        return cls(store, store_options, tuple(filter(None, map(str, folders))), storage)

    def folders_of(self, provider: str) -> list[Path]:
        named = (folder.replace("{provider}", provider) for folder in self.folders)
        return [Path(folder).expanduser().resolve() for folder in named]
