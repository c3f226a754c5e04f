"""What the ECK contract lacks, under `/api/v1`."""
