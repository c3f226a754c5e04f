"""The jobs that change what a set publishes."""
