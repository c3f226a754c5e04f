"""The Set Manager: holds the records, commits them and serves them over OAI-PMH."""
