"""Where a set is pushed: its named targets, and those that the ECK contract's routes give."""

import re
from dataclasses import dataclass, field

import sqlalchemy as sa

from eck_sets.store.sets import RecordSet, details_of, sets
from eck_sets.store.tables import metadata, provider_details
from eck_sets.store.versions import digest_of
from eck_shared.db.database import Id, Json, Moment, columns_of
from eck_shared.errors import BadInputError, NotFoundError

EDIT = "edit"  # the name of the target that the contract's `edit` describes
URL = re.compile(r"https?://[^\s/@?#]+([/?][^\s#]*)?\Z")
# A target that changes one of these is a new place, which holds none of the records.
_PLACE = ("url", "collection", "sword")


@dataclass(frozen=True)
class Target:
    id: int
    set_id: int
    name: str
    url: str
    collection: str | None
    sword: str  # the version
    format: str
    username: str | None
    password: str | None = field(repr=False)
    on_behalf_of: str | None
    # Deposits go to `{url}/{collection}` as the ECK contract has it, with no service document.
    by_contract: bool
    only_when_named: bool
    error: str | None  # what stopped the last push


push_targets = sa.Table(
    "push_targets",
    metadata,
    *columns_of(
        Target, sa.Column("id", Id, primary_key=True), sa.Column("set_id", Id, nullable=False)
    ),
    sa.UniqueConstraint("set_id", "name", name="push_targets_by_name"),
    sqlite_autoincrement=True,  # ids are never reused, as a running push holds one
)

# `states.Delivery` explains the columns.
push_states = sa.Table(
    "push_states",
    metadata,
    sa.Column("target_id", Id, primary_key=True, autoincrement=False),
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("commit_id", Id, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("digest", sa.Text),
    sa.Column("may_be_there", sa.Boolean, nullable=False),
    sa.Column("edit_iri", sa.Text),
    sa.Column("media_iri", sa.Text),
    sa.Column("error", sa.Text),
    sa.Column("updated", Moment, nullable=False),
    sa.Index("push_states_by_state", "target_id", "state", "record_id"),
)


def find_targets(connection: sa.Connection, /, **equal: object) -> list[Target]:
    query = sa.select(push_targets).filter_by(**equal).order_by(push_targets.c.name)
    return [Target(**row) for row in connection.execute(query).mappings()]


def get_target(connection: sa.Connection, record_set: RecordSet, name: str) -> Target:
    if found := find_targets(connection, set_id=record_set.id, name=name):
        return found[0]
    raise NotFoundError("no-such-target", f"{record_set.handle} has no push target {name!r}.")


def _lock_set(connection: sa.Connection, set_id: int) -> None:
    connection.execute(sa.select(sets.c.id).filter_by(id=set_id).with_for_update())


def save_target(connection: sa.Connection, set_id: int, name: str, given: Json) -> Target:
    """Without `password` the stored one stays, unless it was meant for another address or user."""
    _lock_set(connection, set_id)
    values = {"by_contract": False, "only_when_named": False} | given
    old = next(iter(find_targets(connection, set_id=set_id, name=name)), None)
    same_login = old and (old.url, old.username) == (values["url"], values["username"])
    values.setdefault("password", old.password if old and same_login else None)
    if old and all(getattr(old, key) == values[key] for key in _PLACE):
        connection.execute(push_targets.update().filter_by(id=old.id).values(values))
        if old.format != values["format"]:
            outdated = push_states.update().filter_by(target_id=old.id)
            connection.execute(outdated.values(commit_id=0))
    else:
        if old:
            _remove(connection, old)
        connection.execute(push_targets.insert().values(set_id=set_id, name=name, **values))
    return find_targets(connection, set_id=set_id, name=name)[0]


def delete_target(connection: sa.Connection, record_set: RecordSet, name: str) -> None:
    _remove(connection, get_target(connection, record_set, name))
    if name == EDIT:
        details = provider_details.update().filter_by(provider=record_set.provider)
        connection.execute(details.values(sword_url=None, password=None))


def _remove(connection: sa.Connection, target: Target) -> None:
    connection.execute(push_targets.delete().filter_by(id=target.id))
    connection.execute(push_states.delete().filter_by(target_id=target.id))


def targets_of(connection: sa.Connection, record_set: RecordSet) -> list[Target]:
    """All of them, once the one from `edit` has been brought up to date. That needs a write."""
    _lock_set(connection, record_set.id)
    details = details_of(connection, record_set.provider)
    stored = find_targets(connection, set_id=record_set.id)
    if url := details["sword_url"]:
        # `edit` sets one address for all of a provider's sets. A set with targets of its own pushes
        # there only if asked to by name.
        only_named = not record_set.push_collection and any(not each.by_contract for each in stored)
        login = {"username": details["username"], "password": details["password"]}
        values = _by_contract(record_set, details, url) | login | {"only_when_named": only_named}
        save_target(connection, record_set.id, EDIT, values)
    elif left := [each for each in stored if each.name == EDIT]:
        _remove(connection, left[0])
    return find_targets(connection, set_id=record_set.id)


def target_at(connection: sa.Connection, record_set: RecordSet, url: str) -> str:
    """The name of the target for a `swordURL`. Only the stored URL gets the stored password."""
    if not URL.match(url):
        message = "swordURL must be an http or https URL, with no password in it."
        raise BadInputError("bad-parameter", message)
    details = details_of(connection, record_set.provider)
    if url.rstrip("/") == (details["sword_url"] or "").rstrip("/"):
        return EDIT
    name = f"swordURL-{digest_of(url.rstrip('/').encode())[:8]}"
    values = _by_contract(record_set, details, url) | {"username": None, "only_when_named": True}
    return save_target(connection, record_set.id, name, values).name


def _by_contract(record_set: RecordSet, details: Json, url: str) -> Json:
    return {
        "url": url.rstrip("/"),
        "collection": record_set.push_collection,
        "sword": "1.3",
        "format": details["push_format"].lower(),
        "on_behalf_of": details["on_behalf_of"],
        "by_contract": True,
    }


def choose_targets(
    connection: sa.Connection, record_set: RecordSet, names: list[str], default_url: str | None
) -> list[str]:
    """The targets that a push goes to: those named, or else the set's own, or the default."""
    own = [each.name for each in targets_of(connection, record_set) if not each.only_when_named]
    if names:
        return [get_target(connection, record_set, name).name for name in dict.fromkeys(names)]
    if own:
        return own
    if default_url:
        return [target_at(connection, record_set, default_url)]
    message = (
        f"{record_set.handle} has no push target. Give it one with eck push --to, or swordURL."
    )
    raise BadInputError("no-push-target", message)
