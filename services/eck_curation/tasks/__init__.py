"""The tasks that come with ECK."""
