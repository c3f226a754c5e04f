"""EAD finding aids: a record for each described unit."""
