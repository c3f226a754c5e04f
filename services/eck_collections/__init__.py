"""The Collections service: maps records into further sets, by hand or by rules."""
