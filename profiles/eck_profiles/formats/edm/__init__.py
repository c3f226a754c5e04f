"""The Europeana Data Model: its shape, its rules and its tiers."""
