"""Re-ingestion: what Europeana has published of a set, and what it has added."""
