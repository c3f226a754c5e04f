"""The Curation service's routes."""
