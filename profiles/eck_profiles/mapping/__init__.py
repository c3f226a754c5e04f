"""Users' own mappings: the rules language, and XSLT."""
