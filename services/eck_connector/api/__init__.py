"""The routes of the SCAPE Connector API."""
