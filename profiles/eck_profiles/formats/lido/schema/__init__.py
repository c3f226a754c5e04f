"""LIDO's schema, and its faults in plain words."""
