"""XML from outside, parsed and transformed safely."""
