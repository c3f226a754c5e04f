"""The Python SDK for an ECK gateway."""
