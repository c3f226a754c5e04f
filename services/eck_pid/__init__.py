"""The PID service: makes persistent identifiers, and takes them apart."""
