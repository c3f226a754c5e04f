"""Turns a template's output into a page that runs nothing, whether served or opened from disk."""

import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import cast

import lxml.html
from lxml import etree

from eck_shared.errors import UnprocessableError
from eck_shared.xml import safexml
from eck_shared.xml.sandbox import compile_xslt

Element = etree._Element

TEMPLATE = files(__package__).joinpath("default.xsl").read_bytes()
STYLESHEET = files(__package__).joinpath("default.css").read_bytes()
POLICY = (
    "default-src 'none'; img-src http: https: data:; media-src http: https:; "
    "style-src 'unsafe-inline'; font-src data:; form-action 'none'; base-uri 'none'"
)

_ACTIVE = ("script", "iframe", "frame", "object", "embed", "base")
_SAFE_LINK = re.compile(r"https?://|#|[\w-]+\.html\Z", re.IGNORECASE)
_LARGEST_PAGE = 20 << 20


def finished(root: Element | None, css: str, xhtml: bool) -> bytes:
    if root is None:
        raise UnprocessableError("no-page", "it wrote no HTML element.")
    page = _as_html(root)
    _remove_scripts(page)
    head = page.find("head")
    assert head is not None
    head[:0] = [
        etree.Element("meta", charset="utf-8"),
        etree.Element("meta", {"http-equiv": "Content-Security-Policy", "content": POLICY}),
        etree.Element("meta", name="referrer", content="no-referrer"),
    ]
    default = STYLESHEET.decode()
    if css != default and page.find("body[@class='eck-page']") is not None:
        css = default + css
    if css:
        etree.SubElement(head, "style").text = css.replace("</", "<\\/")
    if xhtml:
        page.set("xmlns", lxml.html.XHTML_NAMESPACE)
    options = {"encoding": "unicode", "doctype": "<!DOCTYPE html>"}
    text: str = etree.tostring(page, method="xml" if xhtml else "html", **options)  # type: ignore[call-overload]
    if len(text) > _LARGEST_PAGE:
        raise UnprocessableError("page-too-large", "its page is larger than 20 MB.")
    return text.encode()


def _as_html(root: Element) -> Element:
    """A whole page without namespace, be the output XHTML, HTML or a fragment."""
    lxml.html.xhtml_to_html(cast(lxml.html.HtmlElement, root))
    page = etree.Element("html")
    if str(root.tag).lower() == "html":
        page.attrib.update({name: text for name, text in root.items() if name != "xmlns"})
        page.extend(root)
    else:
        etree.SubElement(page, "body").extend([root, *root.itersiblings()])
    page.insert(0, next(page.iterchildren("head"), etree.Element("head")))
    etree.cleanup_namespaces(page)
    return page


def _remove_scripts(page: Element) -> None:
    for meta in page.xpath("//meta[@http-equiv or @charset]"):
        meta.tag = "script"
    etree.strip_elements(page, *_ACTIVE, with_tail=False)
    for element in page.iter(etree.Element):
        for name, value in element.items():
            is_link = name.lower().endswith("href")
            if name.lower().startswith("on") or (is_link and not _SAFE_LINK.match(value.strip())):
                del element.attrib[name]


@cache
def _built_in() -> etree.XSLT:
    return compile_xslt(TEMPLATE)


def built_in(document: Element, css: str, xhtml: bool) -> bytes:
    return finished(_built_in()(document).getroot(), css, xhtml)


def prepare_own(template: bytes, css: str, xhtml: bool) -> Callable[[bytes], bytes]:
    """For the sandbox."""
    xslt = compile_xslt(template)
    return lambda document: finished(xslt(safexml.parse(document)).getroot(), css, xhtml)
