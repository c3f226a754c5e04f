"""Search over SRU 1.2."""
