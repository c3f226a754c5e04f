"""UNIMARC bibliographic records to EDM. Its subfields come without punctuation."""

from collections.abc import Mapping

from eck_profiles.formats.marc import crosswalk
from eck_profiles.formats.marc.crosswalk import Flavour, Plain
from eck_profiles.formats.marc.marc21 import MARC_21
from eck_profiles.formats.marc.record import Field, Record, trimmed
from eck_profiles.model import RecordBuilder, literal
from eck_profiles.values.links import web_url
from eck_profiles.values.media_types import stated_mime_type
from eck_profiles.values.text import clean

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


def _convert(builder: RecordBuilder, record: Record) -> None:
    for field in record.fields:
        tag = field.tag
        if tag == "200":
            _add(builder, "dc:title", field, _TITLE)
            for parallel, origin in field.each("d"):
                builder.add("dcterms:alternative", parallel.lstrip("= "), origin)
        elif tag == "101":
            for code, origin in field.each("a"):
                builder.add_language(code, origin)
        elif tag == "210" or (tag == "214" and field.indicators[1] in " 0"):
            if field.values("c"):  # a place alone is no publisher
                _add(builder, "dc:publisher", field, _IMPRINT)
            crosswalk.add_plain(builder, field, Plain("dcterms:issued", "d", None))
        elif tag in ("600", "601", "602", "604", "605", "606", "607"):
            _add(builder, "dc:subject", field, _SUBJECT)
            crosswalk.add_authority(builder, "dc:subject", field)
        elif "700" <= tag <= "722":
            _agent(builder, field)
        elif tag == "371":
            for text, origin in field.each("au"):
                builder.add("edm:rights", text, origin)
        elif tag == "856":
            _link(builder, field)
    address, origin = record.control("003")
    if permalink := web_url(clean(address)):
        builder.add("dc:identifier", permalink, origin)
        builder.add_link(permalink, origin, "edm:isShownAt")
    for field in record.each("100"):
        coded = next((each.text or "" for each in field.node if each.get("code") == "a"), "")
        if field.values("a") and coded[8:9] in ("d", "e", "h", "j"):
            crosswalk.add_coded_year(builder, coded[9:13], [record.root, *field.origin("a")])


def _add(builder: RecordBuilder, name: str, field: Field, marks: Mapping[str, str]) -> None:
    builder.add(name, _punctuated(field, marks), field.origin(marks))


def _punctuated(field: Field, marks: Mapping[str, str]) -> str:
    text = ""
    for code, part, _ in field.subfields:
        if code in marks:
            text = text.rstrip(" ,;:") + marks[code] + part if text else part
    return trimmed(text)


def _agent(builder: RecordBuilder, field: Field) -> None:
    roles = field.values("4")
    name = "dc:creator" if field.tag[2] != "2" or _AUTHOR in roles else "dc:contributor"
    name = "dcterms:provenance" if _FORMER_OWNER in roles else name
    dates = "".join(field.values("f")) if field.tag < "710" else ""
    label = literal(_punctuated(field, _NAME), None, *field.origin(_NAME))
    crosswalk.add_agent(builder, name, field, label, dates, "f")


def _link(builder: RecordBuilder, field: Field) -> None:
    for url, origin in field.each("u"):
        if field.indicators[1] == "2":  # a title page or a table of contents
            builder.add_reference("dc:relation", url, origin)
        else:
            role = "edm:object" if field.indicators[1] == "1" else ""
            builder.add_link(url, origin, role, stated_mime_type(field.text("q")))


UNIMARC = Flavour(_PLAIN, _KINDS, _FIELDS, _convert)
