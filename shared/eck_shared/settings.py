"""Settings: flags first, then `ECK_NAME` variables, then `eck.toml`."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from ipaddress import ip_network
from pathlib import Path
from typing import Any

from eck_shared.errors import BadInputError

_TRUE, _FALSE = ("1", "true", "yes", "on"), ("0", "false", "no", "off")
_SHAPES = {
    "oai_domain": (r"[A-Za-z][A-Za-z0-9-]*(\.[A-Za-z][A-Za-z0-9-]*)+", "a domain name"),
    "admin_email": (r"\S+@(\S+\.)+\S+", "an e-mail address"),
    "public_url": (r"(https?://[^\s/]+\S*)?", "an http or https URL"),
}


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8080
    data: Path = Path("eck-data")
    database: str = ""
    public_url: str = ""
    trusted_proxies: tuple[str, ...] = ()
    proxy_timeout: int = 300
    max_upload: int = 200 * 2**30
    workers: int = os.cpu_count() or 1
    takeover_seconds: float = 30.0
    keep_results_days: float = 7.0
    offline: bool = False
    allow_hosts: tuple[str, ...] = ()
    oai_page_size: int = 100
    oai_domain: str = "eck.local"
    repository_name: str = "ECK"
    admin_email: str = "operator@eck.local"
    url: str = "http://127.0.0.1:8080"
    key: str = field(default="", repr=False)
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, repr=False)

    @property
    def database_url(self) -> str:
        if not self.database:
            return f"sqlite:///{self.data.resolve() / 'eck.sqlite'}"
        return re.sub(r"^postgres(ql)?://", "postgresql+psycopg://", self.database)

    def table(self, name: str) -> dict[str, Any]:
        """The `[name]` table of eck.toml, with any `ECK_NAME_KEY` variables laid over it."""
        prefix = f"ECK_{name.upper()}_"
        return dict(self.tables.get(name, {})) | {
            variable.removeprefix(prefix).lower(): value
            for variable, value in os.environ.items()
            if variable.startswith(prefix)
        }

    def positive_number(self, table: str, name: str, default: float) -> float:
        try:
            return _positive(str(self.table(table).get(name, default)).strip(), whole=False)
        except ValueError as error:
            raise BadInputError("bad-setting", f"{name} in [{table}]: {error}.") from error


def load_settings(**flags: Any) -> Settings:
    """A flag that is None was not given."""
    path = Path(os.environ.get("ECK_CONFIG", "eck.toml"))
    file = _read_file(path) if path.exists() or "ECK_CONFIG" in os.environ else {}
    tables = {name: value for name, value in file.items() if isinstance(value, dict)}
    names = [each.name for each in fields(Settings) if each.name != "tables"]
    if unknown := sorted(set(file) - set(tables) - set(names)):
        raise BadInputError("bad-setting", f"{path}: there is no setting {unknown[0]!r}.")
    values = {}
    for name in names:
        variable = f"ECK_{name.upper()}"
        sources = {
            f"--{name}": flags.get(name),
            variable: os.environ.get(variable) or None,
            f"{name} in {path}": file.get(name),
        }
        for origin, given in sources.items():
            if given is not None:
                try:
                    values[name] = _convert(name, given)
                except (TypeError, ValueError) as error:
                    raise BadInputError("bad-setting", f"{origin}: {error}.") from error
                break
    return Settings(**values, tables=tables)


def _read_file(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise BadInputError("bad-setting", f"Cannot read {path}: {error}") from error


def _convert(name: str, given: Any) -> Any:
    default = getattr(Settings(), name)
    text = str(given).strip()
    if isinstance(default, bool):
        if text.lower() not in _TRUE + _FALSE:
            raise ValueError(f"{text!r} is neither true nor false")
        return text.lower() in _TRUE
    if isinstance(default, int | float):
        is_any_port = name == "port" and text == "0"
        return 0 if is_any_port else _positive(text, whole=isinstance(default, int))
    if isinstance(default, tuple):
        items = tuple(map(str, given) if isinstance(given, list) else re.findall(r"[^\s,]+", text))
        if name == "trusted_proxies":
            return tuple(str(ip_network(item, strict=False)) for item in items)
        return items
    if name in _SHAPES and not re.fullmatch(_SHAPES[name][0], text):
        raise ValueError(f"{text!r} is not {_SHAPES[name][1]}")
    return Path(text).expanduser() if isinstance(default, Path) else text


def _positive(text: str, whole: bool) -> float:
    if not re.fullmatch(r"\d+" if whole else r"\d*\.?\d+", text) or not float(text):
        raise ValueError(f"{text!r} is not a positive number")
    return int(text) if whole else float(text)
