"""What a service needs to answer requests."""
