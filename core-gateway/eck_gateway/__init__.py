"""ECK's single entry point: access control and a streaming proxy to the services."""
