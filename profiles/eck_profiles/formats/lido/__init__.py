"""LIDO 1.0 and 1.1: the schema check and the crosswalk to EDM."""
