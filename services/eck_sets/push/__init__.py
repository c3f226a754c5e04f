"""Pushes what a set publishes to SWORD servers."""
