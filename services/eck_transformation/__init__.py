"""The Transformation service: converts one record or a batch."""
