"""What the commands that read records without a server share."""
