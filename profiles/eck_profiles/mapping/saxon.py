"""XSLT 2.0 and 3.0. Only the sandbox's child process imports this."""

from collections.abc import Callable

from lxml import etree
from saxonche import PySaxonProcessor

from eck_shared.xml.sandbox import parse_standalone

_FEATURE = "http://saxon.sf.net/feature/"
_PROCESSOR = PySaxonProcessor(license=False)
_PROCESSOR.set_configuration_property(_FEATURE + "allowedProtocols", "")
_PROCESSOR.set_configuration_property(_FEATURE + "allow-external-functions", "false")


def transformer(stylesheet: bytes) -> Callable[[bytes], bytes]:
    text = etree.tostring(parse_standalone(stylesheet), encoding="unicode")
    xslt = _PROCESSOR.new_xslt30_processor().compile_stylesheet(stylesheet_text=text)
    xslt.set_property("!omit-xml-declaration", "yes")
    xslt.set_property("!encoding", "UTF-8")

    def transform(document: bytes) -> bytes:
        node = _PROCESSOR.parse_xml(xml_text=document.decode(), encoding="UTF-8")
        return str(xslt.transform_to_string(xdm_node=node) or "").encode()

    return transform
