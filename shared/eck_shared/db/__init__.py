"""The database: connections, shared tables, schema upgrades and queries."""
