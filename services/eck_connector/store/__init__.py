"""Entities in the database, and their files' content."""
