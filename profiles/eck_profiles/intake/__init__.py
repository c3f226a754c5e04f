"""Cuts files, folders and zips into records, one at a time."""
