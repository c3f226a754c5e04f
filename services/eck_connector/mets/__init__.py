"""Entities to and from XML."""
