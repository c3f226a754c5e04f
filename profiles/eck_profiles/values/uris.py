"""What counts as a URI, both to Java (Europeana) and to libxml2 (many harvesters)."""

import re

from eck_profiles.values.datatypes import XML_SPACE

# Both readers let spaces, braces and letters of any script pass, so only the delimiters matter.
_URI = re.compile(
    r"""
    (?: [A-Za-z][A-Za-z0-9+.-]*+ : (?=[^\#])    # a scheme, with something after it
      | (?! [^/?\#:]*+ : ) )                    # or no colon that would be taken for its end
    (?: // (?!\Z)
        (?: [^/?\#\[\]@]*+ @ )?
        (?: [^/?\#\[\]@:]*+ | \[ [0-9A-Fa-f.]*+ : [0-9A-Fa-f:.]++ \] )
        (?: : [0-9]{1,9} )?
        (?= [/?\#] | \Z )
      | (?!//) )
    [^?\#\[\]]*+
    (?: \? [^\#\[\]]*+ )?
    (?: \# [^\#]*+ )?
    """,
    re.VERBOSE,
)
_UNESCAPED_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")
_WEB_ADDRESS = re.compile(r"https?://[^/?#\s]+(?:[/?#]|\Z)", re.IGNORECASE)


def is_any_uri(text: str) -> bool:
    """Whether both readers take the text as an `xs:anyURI`. Relative ones count."""
    if "%" in text and _UNESCAPED_PERCENT.search(text):
        return False
    return _URI.fullmatch(text.strip(XML_SPACE)) is not None


def is_web_address(text: str) -> bool:
    """Whether the text starts as an http or https address that names a host."""
    return _WEB_ADDRESS.match(text) is not None


def escape_query_brackets(uri: str) -> str:
    """The same address in a spelling that libxml2 takes too. Java takes either."""
    head, mark, query = uri.partition("?")
    return head + mark + query.replace("[", "%5B").replace("]", "%5D")
