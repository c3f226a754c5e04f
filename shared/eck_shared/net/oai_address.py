"""The base URL, format and set in an OAI-PMH address that a user typed."""

from yarl import URL

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")


def list_at(address: str, prefix: str | None, set_spec: str | None) -> dict[str, str | None]:
    """People paste whole requests. Their format and set count, unless others are given."""
    url = URL(address.strip())
    return {
        "url": str(url.without_query_params(*_ARGUMENTS).with_fragment(None)),
        "prefix": (prefix or url.query.get("metadataPrefix") or "").strip() or "lido",
        "set_spec": (set_spec or url.query.get("set") or "").strip() or None,
    }
