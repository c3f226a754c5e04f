"""Tells an outage, which a job waits out, from a fault that would only happen again."""

import errno
import sqlite3

import sqlalchemy as sa

from eck_client import ApiError
from eck_shared.errors import EckError

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SQLITE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
# Connection, idle time-out, deadlock, resources, shutdown.
_POSTGRES = ("08", "25P03", "40", "53", "57P")


def is_outage(error: BaseException) -> bool:
    """Whether the database is away, the disk is full, or a part of ECK is not running."""
    if isinstance(error, ApiError):
        return error.status == 0 or error.code in ("module-down", "unavailable")
    if isinstance(error, EckError):
        return error.code == "module-down"
    if isinstance(error, sa.exc.DBAPIError):
        if isinstance(error.orig, sqlite3.Error):
            return getattr(error.orig, "sqlite_errorcode", 0) & 0xFF in _SQLITE
        state = getattr(error.orig, "sqlstate", None)
        lost = error.connection_invalidated or isinstance(error, sa.exc.OperationalError)
        return state.startswith(_POSTGRES) if state else lost
    is_full = isinstance(error, OSError) and error.errno in _DISK_FULL
    return is_full or isinstance(error, sa.exc.TimeoutError)
