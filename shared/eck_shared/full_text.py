"""The SQL that makes a full-text index. Migrations import it, so it must stay under this name."""


def index_statements(dialect: str, table: str, key: str) -> list[str]:
    """For a migration: the index over `words` in a table whose integer primary key is `key`."""
    if dialect == "postgresql":
        lexemes = "array_to_tsvector(string_to_array(words, ' '))"
        return [f"CREATE INDEX {table}_words ON {table} USING gin ({lexemes})"]
    index = f"{table}_words"
    add = f"INSERT INTO {index} (rowid, words) VALUES (new.{key}, new.words);"
    drop = f"INSERT INTO {index} ({index}, rowid, words) VALUES ('delete', old.{key}, old.words);"
    return [
        f"CREATE VIRTUAL TABLE {index} USING fts5(words, content={table}, content_rowid={key},"
        " detail=none, columnsize=0, tokenize=\"ascii tokenchars '@.#'\")",
        f"CREATE TRIGGER {index}_insert AFTER INSERT ON {table} BEGIN {add} END",
        f"CREATE TRIGGER {index}_update AFTER UPDATE OF words ON {table} BEGIN {drop} {add} END",
        f"CREATE TRIGGER {index}_delete AFTER DELETE ON {table} BEGIN {drop} END",
    ]
