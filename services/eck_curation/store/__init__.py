"""The Curation service's tables, queues and settings."""
