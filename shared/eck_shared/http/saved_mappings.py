"""Mappings that a provider has saved, and their use as the record option `mapping`."""

import re

import sqlalchemy as sa

from eck_shared.db.document_store import DocumentStore
from eck_shared.http.params import Params
from eck_shared.rules_files import rules_text

MAPPINGS = DocumentStore("mapping", "text/plain")

_PINNED = re.compile(r"(.+)@([0-9]{1,9})")


def with_saved_rules(connection: sa.Connection, provider: str, params: Params) -> Params:
    """Adds the rules that `mapping` names: the newest version, or version 3 for `NAME@3`."""
    name = (params.get("mapping") or "").strip()
    if not name or params.get("rules"):
        return params
    pinned = _PINNED.fullmatch(name)
    which = (pinned[1], int(pinned[2])) if pinned else (name, 0)
    text = rules_text(MAPPINGS.get(connection, provider, *which))
    return Params([*params, ("rules", text), ("mapping", name)])
