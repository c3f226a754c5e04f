"""The Validation service: Europeana's verdict on one record or a batch."""
