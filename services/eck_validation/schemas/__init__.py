"""Users' own XSD and Schematron. Each language's `checker` is made for a `Sandbox`."""
