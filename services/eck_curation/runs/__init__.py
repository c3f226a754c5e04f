"""The jobs that take tasks through records."""
