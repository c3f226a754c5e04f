"""The Aggregator routes of the ECK contract."""
