"""The one door to ECK: access control and a streaming proxy to the services."""
