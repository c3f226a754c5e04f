"""UNIMARC bibliographic records to EDM. Its subfields come without punctuation."""

from collections.abc import Mapping

from eck_profiles.filling import Filling, clean
from eck_profiles.formats.marc import crosswalk
from eck_profiles.formats.marc.crosswalk import Flavour, Plain
from eck_profiles.formats.marc.marc21 import MARC_21
from eck_profiles.formats.marc.record import Field, Record, trimmed
from eck_profiles.values.links import web_url
from eck_profiles.values.media_types import stated_mime_type

_PLAIN = crosswalk.by_tag(
    {
        "010": Plain("dc:identifier", "a", label="ISBN "),
        "011": Plain("dc:identifier", "a", label="ISSN "),
        "205 206 207 300 304 305 306 307 308 314 320 323 328 330": Plain("dc:description", "a"),
        "215": Plain("dcterms:extent", "acde", " ; "),
        "225": Plain("dcterms:isPartOf", "aiv", " ; "),
        "317": Plain("dcterms:provenance", "a"),
        "321": Plain("dcterms:isReferencedBy", "ac"),
        "327": Plain("dcterms:tableOfContents", "a", " ; "),
        "410 461 462 463": Plain("dcterms:isPartOf", "t"),
        "430": Plain("dcterms:replaces", "t"),
        "440": Plain("dcterms:isReplacedBy", "t"),
        "451": Plain("dcterms:hasVersion", "t"),
        "452": Plain("dcterms:hasFormat", "t"),
        "454": Plain("dcterms:isVersionOf", "t"),
        "464": Plain("dcterms:hasPart", "t"),
        "488": Plain("dc:relation", "t"),
        "500 510 512 513 514 515 516 517 518 532 540 541": Plain(
            "dcterms:alternative", "ae", " : "
        ),
        "607": Plain("dcterms:spatial", "a"),
        "608": Plain("dc:type", "a"),
        "610": Plain("dc:subject", "a", None),
        "620": Plain("dcterms:spatial", "abcd", ", "),
    }
)
_KINDS = {
    **{code: MARC_21.kinds[code] for code in "acdefgijkr"},
    "b": MARC_21.kinds["t"],
    "l": MARC_21.kinds["m"],
    "m": ("Multimedia", None),
}
_FIELDS = {
    **MARC_21.fields,
    "dc:title": "200$a",
    "dc:description": "330$a",
    "dc:creator": "700$a",
    "dc:subject": "606$a",
    "dc:language": "101$a",
    "edm:rights": "371$u",
}
# What stands before each subfield.
_TITLE = {"a": " ; ", "c": ". ", "e": " : ", "h": ". ", "i": ", "}
_NAME = {"a": ", ", "b": ", ", "c": ", ", "d": " ", "f": ", "}
_SUBJECT = _NAME | {"t": ". "} | dict.fromkeys("jxyz", " -- ")
_IMPRINT = {"a": " ; ", "c": " : "}
_AUTHOR, _FORMER_OWNER = "070", "390"


def _convert(filling: Filling, record: Record) -> None:
    for field in record.fields:
        tag, node = field.tag, field.node
        if tag == "200":
            filling.say("dc:title", _punctuated(field, _TITLE), node)
            for parallel in field.values("d"):
                filling.say("dcterms:alternative", parallel.lstrip("= "), node)
        elif tag == "101":
            for code in field.values("a"):
                filling.language(code, node)
        elif tag == "210" or (tag == "214" and field.indicators[1] in " 0"):
            if field.values("c"):  # a place alone is no publisher
                filling.say("dc:publisher", _punctuated(field, _IMPRINT), node)
            crosswalk.add_plain(filling, field, Plain("dcterms:issued", "d", None))
        elif tag in ("600", "601", "602", "604", "605", "606", "607"):
            filling.say("dc:subject", _punctuated(field, _SUBJECT), node)
            crosswalk.add_authority(filling, "dc:subject", field)
        elif "700" <= tag <= "722":
            _agent(filling, field)
        elif tag == "371":
            for text in field.values("au"):
                filling.rights(text, node)
        elif tag == "856":
            _link(filling, field)
    if permalink := web_url(clean(record.control("003"))):
        filling.say("dc:identifier", permalink, record.root)
        filling.link(permalink, record.root, "edm:isShownAt")
    for field in record.each("100"):
        coded = next((each.text or "" for each in field.node if each.get("code") == "a"), "")
        if field.values("a") and coded[8:9] in ("d", "e", "h", "j"):
            crosswalk.add_coded_year(filling, coded[9:13], record)


def _punctuated(field: Field, marks: Mapping[str, str]) -> str:
    text = ""
    for code, part in field.subfields:
        if code in marks:
            text = text.rstrip(" ,;:") + marks[code] + part if text else part
    return trimmed(text)


def _agent(filling: Filling, field: Field) -> None:
    roles = field.values("4")
    name = "dc:creator" if field.tag[2] != "2" or _AUTHOR in roles else "dc:contributor"
    name = "dcterms:provenance" if _FORMER_OWNER in roles else name
    dates = "".join(field.values("f")) if field.tag < "710" else ""
    crosswalk.add_agent(filling, name, field, _punctuated(field, _NAME), dates)


def _link(filling: Filling, field: Field) -> None:
    for url in field.values("u"):
        if field.indicators[1] == "2":  # a title page or a table of contents
            filling.refer("dc:relation", url, field.node)
        else:
            role = "edm:object" if field.indicators[1] == "1" else ""
            filling.link(url, field.node, role, stated_mime_type(field.text("q")))


UNIMARC = Flavour(_PLAIN, _KINDS, _FIELDS, _convert)
