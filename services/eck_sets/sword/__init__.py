"""The SWORD servers: 1.3 takes deposits, and 2.0 also shows, replaces and deletes them."""
