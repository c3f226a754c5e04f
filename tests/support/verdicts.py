from eck_profiles.model.verdict import Verdict


def verdict(id="obj-1", findings=(), **fields):
    """A verdict on an invented LIDO record."""
    defaults = {"file": "export.xml", "line": 1, "format": "lido", "schema_valid": True}
    return Verdict(id=id, findings=list(findings), **defaults | fields)
