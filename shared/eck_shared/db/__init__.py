"""The database: connections, shared tables, schema upgrades and queries."""

from eck_shared.db.database import Condition, Database, Json, Row, database_time, save_rows, upsert
from eck_shared.db.providers import checked_code, ensure_provider, provider_name, rename_provider
