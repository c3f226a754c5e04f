"""The tables of sets and records, and the functions that read and change them."""
