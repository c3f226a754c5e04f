"""Dates, links, rights, languages and text, as people write them."""
