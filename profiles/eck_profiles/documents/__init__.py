"""One record's source, whatever its format, and the paths that name its parts."""
