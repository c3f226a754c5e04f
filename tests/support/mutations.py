"""Seeded, random damage to XML records, and whole records to start from."""

import random
from copy import deepcopy

from lxml import etree

from eck_profiles.formats.lido.schema.table import NAMESPACE, WILDCARDS, elements
from eck_profiles.model.edm_table import CLASSES, EITHER, LINK, NAMESPACES, TEXT
from eck_profiles.values.datatypes import TYPES
from support import edm

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
GML = WILDCARDS["gml:any"]

ODD_VALUES = (
    *("", " ", "\u00a0", "x", "0", "1", " 7 ", "-1", "+3", "1.5", "1,5", "1e3", "0.5", "NaN"),
    *("yes", "no", " yes", "true", "de", " de ", "de-AT", "de_DE", "german", "toolongtag"),
    *("TEXT", "IMAGE", " IMAGE", "image", "3D", "Person", "portrait", "sRGB", "A0B1C2"),
    *("2030-02-28", "2030-02-30", " 2030-02-28 ", "2030-02-28Z", "99999999999999999999"),
    *("http://", "urn:", "Inv. 12:3", "a b", "100%", "%41", "a#b#c", "/a[1]", "#jug", "ä|{}"),
    *("http://museum.example/?a[1]=2", "http://museum.example:x/", "http://[::1]:80/a"),
    *(edm.CC0, f" {edm.CC0}", edm.CC0.replace("http", "https"), "#licence"),
)


class Mutator:
    """New names and attributes are drawn from all the seeds, so most are plausible."""

    def __init__(self, seeds, seed):
        self.random, self.seeds = random.Random(seed), seeds
        nodes = [node for root in seeds for node in _mutable(root)]
        self.tags = sorted({node.tag for node in nodes})
        self.attributes = sorted({name for node in nodes for name in node.attrib} | {XML_LANG})
        self.changes = [
            *(self.drop, self.repeat, self.reorder, self.move, self.rename, self.blank),
            *(self.retype, self.add_text, self.add_child, self.change_attribute),
            *(self.add_attribute, self.drop_attribute),
        ]

    def mutant(self, among=None):
        """A copy of a seed with one to three changes."""
        root = deepcopy(self.random.choice(among or self.seeds))
        for _ in range(self.random.choice((1, 1, 1, 2, 3))):
            if nodes := _mutable(root):
                self.random.choice(self.changes)(self.random.choice(nodes))
        return etree.tostring(root)

    def drop(self, node):
        node.getparent().remove(node)

    def repeat(self, node):
        node.addnext(deepcopy(node))

    def reorder(self, node):
        parent = node.getparent()
        parent.insert(self.random.randrange(len(parent)), node)

    def move(self, node):
        if node.getparent().getparent() is not None:
            node.getparent().addnext(node)

    def rename(self, node):
        name = etree.QName(node)
        slips = (name.localname.swapcase(), name.localname + "s")
        choices = (*(f"{{{name.namespace}}}{slip}" for slip in slips), name.localname)
        node.tag = self.random.choice((*choices, *self.random.sample(self.tags, 3)))

    def blank(self, node):
        node[:], node.text = [], self.random.choice((None, " "))

    def retype(self, node):
        node.text = self.random.choice(ODD_VALUES) or None

    def add_text(self, node):
        node.tail = self.random.choice(("loose", "\u00a0", " "))

    def add_child(self, node):
        child = etree.Element(self.random.choice(self.tags))
        if not node.tag.endswith("}gml"):
            node.insert(self.random.randint(0, len(node)), child)

    def change_attribute(self, node):
        if node.attrib:
            node.set(self.random.choice(node.keys()), self.random.choice(ODD_VALUES))

    def add_attribute(self, node):
        name = self.random.choice(self.attributes)
        name = self.random.choice((name, name, name, etree.QName(name).localname))
        node.set(name, self.random.choice(ODD_VALUES))

    def drop_attribute(self, node):
        if node.attrib:
            del node.attrib[self.random.choice(node.keys())]


def _mutable(root):
    """All below the root but GML, whose content ECK does not check."""
    return [node for node in root.iterdescendants(etree.Element) if GML not in node.tag]


def full_lido(version):
    """A record with every element and attribute of the table, and that declares its version."""
    root = etree.Element(f"{{{NAMESPACE}}}lido", nsmap={"lido": NAMESPACE})
    _fill_lido(root, elements(version), "lido", set())
    del root.attrib[f"{{{NAMESPACE}}}sortorder"]  # allowed only inside a lidoWrap
    return declared(root, version)


def declared(root, version):
    location = f"{NAMESPACE} {NAMESPACE}/schema/v{version}/lido-v{version}.xsd"
    root.set("{http://www.w3.org/2001/XMLSchema-instance}schemaLocation", location)
    return root


def _fill_lido(node, table, name, seen):
    """An element is filled in whole where it first occurs, and sparingly after that."""
    element, is_first = table[name], name not in seen
    seen.add(name)
    node.text = "text" if element.holds_text else None
    for attribute, required in element.attributes.items():
        if attribute == "xml:lang" and (is_first or required):
            node.set(XML_LANG, "en")
        elif is_first or required:
            node.set(f"{{{NAMESPACE}}}{attribute}", "no" if "Search" in attribute else "1")
    for child, entry in element.children.items():
        if child in table and (is_first or entry.required):
            _fill_lido(etree.SubElement(node, f"{{{NAMESPACE}}}{child}"), table, child, seen)
        elif is_first and child != "gml:any":
            etree.SubElement(node, f"{{{WILDCARDS[child]}}}guest")


_SAMPLES = {
    "edm:rights": edm.CC0,
    "odrl:inheritFrom": edm.CC0,
    "edm:aggregatedCHO": "#ProvidedCHO",
    "edm:intendedUsage": "http://data.europeana.eu/vocabulary/usageArea/Art",
    "schema:digitalSourceType": "https://cv.iptc.org/newscodes/digitalsourcetype/digitalCapture",
}


def full_edm():
    """A record with every class and property that Europeana keeps."""
    root = etree.Element(_tag("rdf:RDF"), nsmap=NAMESPACES)
    for kind in CLASSES.values():
        about = "#licence" if kind.name == "cc:License" else "#" + kind.name.split(":")[1]
        node = etree.SubElement(root, _tag(kind.name), {_tag("rdf:about"): about})
        for entry in kind.properties.values():
            _fill_edm(etree.SubElement(node, _tag(entry.name)), entry)
    title = root[0][0]
    title.set(_tag("edm:wasGeneratedBy"), "Person")
    title.set(_tag("edm:confidenceLevel"), "0.5")
    return root


def _fill_edm(node, entry):
    if entry.kind == LINK or entry.name == "dcterms:hasPart":
        node.set(_tag("rdf:resource"), _SAMPLES.get(entry.name, "https://museum.example/a"))
    elif entry.kind in (TEXT, EITHER):
        node.text = "a <&> value"
        node.set(XML_LANG, "en")
    else:
        value_type = TYPES[entry.kind]
        node.text = next(text for text in ODD_VALUES[3:] if value_type.accepts(text))
        if value_type.datatype:
            node.set(_tag("rdf:datatype"), value_type.datatype)


def _tag(name):
    prefix, local = name.split(":")
    return f"{{{NAMESPACES[prefix]}}}{local}"
