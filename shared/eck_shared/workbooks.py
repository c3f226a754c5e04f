"""Workbooks are zips too, but each is one file of records."""

import re

_FIRST_MEMBER = re.compile(
    rb"PK\x03\x04.{26}(\[Content_Types\]|_rels/|docProps/|xl/|customXml/"
    rb"|mimetype|META-INF/|(content|meta|styles|settings)\.xml|Configurations2/|Thumbnails/)",
    re.DOTALL,
)


def may_be_workbook(head: bytes) -> bool:
    """By the name of a zip's first member, which is within its first 64 bytes."""
    return _FIRST_MEMBER.match(head) is not None
