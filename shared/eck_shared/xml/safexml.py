"""XML in and out: parsing that reaches neither network nor files, and escaping."""

import re
import threading
from collections.abc import Mapping

from lxml import etree

XML_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'

_FORBIDDEN = "\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
FORBIDDEN = re.compile(f"[{_FORBIDDEN}]")  # characters that no XML may hold
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_ESCAPES |= {space: f"&#{ord(space)};" for space in "\t\n\r"}
_SPECIAL_IN_TEXT = re.compile(f"[&<>\r{_FORBIDDEN}]")
_SPECIAL_IN_ATTRIBUTE = re.compile(f'[&<>"\t\n\r{_FORBIDDEN}]')


class _Parsers(threading.local):
    """An lxml parser serves one thread at a time, and making one costs more than a small parse."""

    def __init__(self) -> None:
        self.by_indentation = {
            kept: etree.XMLParser(
                resolve_entities=False,
                no_network=True,
                load_dtd=False,
                collect_ids=False,
                remove_comments=True,
                remove_pis=True,
                remove_blank_text=not kept,
            )
            for kept in (True, False)
        }


_parsers = _Parsers()


def parse(data: bytes, indentation: bool = True) -> etree._Element:
    """The document's root, without comments. Raises `etree.XMLSyntaxError`.

    Leaving out `indentation` halves the nodes, but also drops the space in `<b>a</b> <i>b</i>`.
    """
    return etree.fromstring(data, _parsers.by_indentation[indentation])


def writable(text: str) -> str:
    """Characters that XML forbids become U+FFFD."""
    return FORBIDDEN.sub("\ufffd", text)


def _replacement(match: re.Match[str]) -> str:
    return _ESCAPES.get(match[0], "\ufffd")


def escape(text: str) -> str:
    """Text as element content. Characters that XML forbids become U+FFFD."""
    return _SPECIAL_IN_TEXT.sub(_replacement, text)


def escape_attribute(text: str) -> str:
    """Text for use between double quotes."""
    return _SPECIAL_IN_ATTRIBUTE.sub(_replacement, text)


def attributes(values: Mapping[str, object]) -> str:
    """For a start tag, each with a space before it."""
    return "".join(f' {name}="{escape_attribute(str(value))}"' for name, value in values.items())
