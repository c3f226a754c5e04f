"""The namespaces that both a format and a writer need. Those of EDM are in its table."""

LIDO = "http://www.lido-schema.org"
