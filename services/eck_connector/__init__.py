"""The Connector: a repository of digital objects, behind the SCAPE Connector API."""
