"""The OAI-PMH 2.0 repository over the live side of every set."""
