"""The columns `shown_in` and `gone_from`: set ids as text such as " 3  12 ", for LIKE to search."""

from collections.abc import Iterable

import sqlalchemy as sa


def id_list(set_ids: Iterable[int]) -> str:
    return "".join(f" {set_id} " for set_id in sorted(set_ids))


def ids_in(listed: str) -> set[int]:
    return set(map(int, listed.split()))


def lists_any(column: sa.ColumnElement[str], set_ids: Iterable[int]) -> sa.ColumnElement[bool]:
    return sa.or_(sa.false(), *(column.contains(id_list([set_id])) for set_id in set_ids))
