"""The namespaces that several formats and writers need. Those of EDM are in its table."""

LIDO = "http://www.lido-schema.org"
XML = "http://www.w3.org/XML/1998/namespace"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
