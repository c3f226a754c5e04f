"""Europeana's rules and tiers."""
