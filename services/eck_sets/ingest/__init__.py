"""The jobs that change a set's working side."""
