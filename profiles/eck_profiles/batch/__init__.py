"""Many records at once: in chunks, and compared with each other."""
