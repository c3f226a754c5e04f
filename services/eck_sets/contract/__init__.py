"""The Set Manager's routes of the ECK contract."""
