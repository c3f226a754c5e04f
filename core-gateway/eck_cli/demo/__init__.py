"""The invented records of `eck serve --demo`."""
