"""The contract's `edit`: a set's description, and where its provider's records go."""

import re

import sqlalchemy as sa

from eck_sets.store import RecordSet, details_of, get_set, update_set
from eck_sets.store.tables import provider_details
from eck_shared.db import Json, provider_name, rename_provider, save_rows
from eck_shared.errors import BadInputError
from eck_shared.http import Params

_PROVIDER_PARAMS = {
    "europeana_id": ("europeanaId", "europenaId"),
    "sword_url": ("swordURL",),
    "username": ("username",),
    "password": ("password",),
    "on_behalf_of": ("providerId", "provider"),
}
_SET_PARAMS = {
    "description": ("setDescription",),
    "push_collection": ("collectionId", "collection"),
}
EDIT_PARAMS = (
    *(names[0] for names in _PROVIDER_PARAMS.values()),
    *("collectionId", "providerDescription", "pushFormat"),
)


def edit(connection: sa.Connection, record_set: RecordSet, params: Params) -> Json:
    """Empty values change nothing. The answer never holds the password."""
    provider = record_set.provider
    details = _edited_details(details_of(connection, provider), params)
    save_rows(connection, provider_details, details)
    if changes := _given(params, _SET_PARAMS):
        update_set(connection, record_set.id, **changes)
    if name := params.get("providerDescription"):
        rename_provider(connection, provider, name)
    record_set = get_set(connection, provider, record_set.code)
    return {
        "provider": provider,
        "providerDescription": provider_name(connection, provider),
        "europeanaId": details["europeana_id"],
        "set": record_set.code,
        "setDescription": record_set.description,
        "swordURL": details["sword_url"],
        "pushCollection": record_set.push_collection,
        "pushProviderIdentifier": details["on_behalf_of"],
        "pushUsername": details["username"],
        "pushFormat": details["push_format"],
    }


def _given(params: Params, names: Json) -> dict[str, str]:
    return {column: value for column, known in names.items() if (value := params.get(*known))}


def _edited_details(details: Json, params: Params) -> Json:
    changes = _given(params, _PROVIDER_PARAMS)
    if params.get("pushFormat"):
        changes["push_format"] = params.choice("pushFormat", "LIDO", "EDM")
    url = changes.get("sword_url")
    if url and not re.fullmatch(r"https?://[^\s/@]+(/\S*)?", url):
        message = "swordURL must be an http or https URL, with no password in it."
        raise BadInputError("bad-parameter", message)
    if url and details["sword_url"] not in (None, url):
        details["password"] = None  # it was meant for the old address
    return details | changes
