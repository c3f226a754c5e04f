"""The table as an XML schema, with which libxml2 passes a valid record quickly."""

from functools import cache
from typing import Any

from lxml import etree

from eck_profiles.formats.lido.schema.table import NAMESPACE, WILDCARDS, Child, Element, elements
from eck_profiles.values.namespaces import XML

_XSD = "http://www.w3.org/2001/XMLSchema"

_XML_LANG = f"""<schema xmlns="{_XSD}" targetNamespace="{XML}">
  <attribute name="lang"><simpleType><union memberTypes="language"><simpleType>
    <restriction base="string"><enumeration value=""/></restriction>
  </simpleType></union></simpleType></attribute>
</schema>"""
_YES_OR_NO = """<simpleType name="yesOrNo">
  <restriction base="string"><enumeration value="yes"/><enumeration value="no"/></restriction>
</simpleType>"""
_TYPES = {"sortorder": "integer", "mostNotableEvent": "integer", "addedSearchTerm": "lido:yesOrNo"}


class _XmlLang(etree.Resolver):
    """Answers the schema's one import from memory."""

    def resolve(self, system_url: Any, public_id: Any, context: Any) -> Any:
        return self.resolve_string(_XML_LANG, context)


@cache
def compiled(version: str) -> etree.XMLSchema:
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_XmlLang())
    declarations = "".join(map(_declaration, elements(version).values()))
    schema = f"""<schema xmlns="{_XSD}" xmlns:lido="{NAMESPACE}" targetNamespace="{NAMESPACE}"
        attributeFormDefault="qualified">
      <import namespace="{XML}" schemaLocation="xml-lang.xsd"/>{_YES_OR_NO}{declarations}
    </schema>"""
    return etree.XMLSchema(etree.fromstring(schema, parser))


def _declaration(element: Element) -> str:
    content = "".join(_attribute(*entry) for entry in element.attributes.items())
    if element.children:
        children = "".join(_child(*entry) for entry in element.children.items())
        mixed = str(element.holds_text).lower()
        body = f'<complexType mixed="{mixed}"><sequence>{children}</sequence>{content}'
    else:
        extension = f'<extension base="string">{content}</extension>'
        body = f"<complexType><simpleContent>{extension}</simpleContent>"
    return f'<element name="{element.name}">{body}</complexType></element>'


def _child(name: str, child: Child) -> str:
    most = "unbounded" if child.repeatable else 1
    count = f'minOccurs="{child.required:d}" maxOccurs="{most}"'
    if name in WILDCARDS:
        return f'<any namespace="{WILDCARDS[name]}" processContents="skip" {count}/>'
    return f'<element ref="lido:{name}" {count}/>'


def _attribute(name: str, required: bool) -> str:
    use = "required" if required else "optional"
    if name == "xml:lang":
        return f'<attribute ref="xml:lang" use="{use}"/>'
    return f'<attribute name="{name}" type="{_TYPES.get(name, "anySimpleType")}" use="{use}"/>'
