"""What formats need to cut a file into records."""
