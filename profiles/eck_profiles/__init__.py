"""Formats, crosswalks, rules and tiers. Nothing here touches a network or a database."""
