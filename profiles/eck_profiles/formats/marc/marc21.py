"""MARC 21 bibliographic records to EDM."""

import re

from eck_profiles.formats.marc import crosswalk
from eck_profiles.formats.marc.crosswalk import Flavour, Plain
from eck_profiles.formats.marc.record import Field, Record, linked_tag, trimmed
from eck_profiles.model import RecordBuilder, literal
from eck_profiles.model.licences import add_terms, add_terms_of_metadata
from eck_profiles.values.media_types import stated_mime_type
from eck_profiles.values.rights_wordings import names_metadata

_HEADING = "abcdfgklnpqtvxyz"
_PLAIN = crosswalk.by_tag(
    {
        "010": Plain("dc:identifier", "a", label="LCCN "),
        "020": Plain("dc:identifier", "a", label="ISBN "),
        "022": Plain("dc:identifier", "a", label="ISSN "),
        "024": Plain("dc:identifier", "a"),
        "245": Plain("dc:title", "abfgknps"),
        "130 240 242 246 247 730 740": Plain("dcterms:alternative", "abnp"),
        "250 254 255 362 500 501 502 504 508 511 518 520 545 546": Plain("dc:description", "3ab"),
        "300": Plain("dcterms:extent", "abcefg"),
        "340": Plain("dcterms:medium", "ace", None),
        "440 490 830": Plain("dcterms:isPartOf", "anpv"),
        "505": Plain("dcterms:tableOfContents", "agrt"),
        "510": Plain("dcterms:isReferencedBy", "ac"),
        "530": Plain("dcterms:hasFormat", "a"),
        "534": Plain("dc:source", "patc"),
        "561": Plain("dcterms:provenance", "a"),
        "653": Plain("dc:subject", "a", None),
        "648": Plain("dcterms:temporal", "a"),
        "651 751": Plain("dcterms:spatial", "a"),
        "662 752": Plain("dcterms:spatial", "abcdfg", ", "),
        "655": Plain("dc:type", "a"),
        "773": Plain("dcterms:isPartOf", "tg", ", "),
        "774": Plain("dcterms:hasPart", "t"),
        "775": Plain("dcterms:hasVersion", "t"),
        "776": Plain("dcterms:hasFormat", "t"),
        "780": Plain("dcterms:replaces", "t"),
        "785": Plain("dcterms:isReplacedBy", "t"),
        "787": Plain("dc:relation", "t"),
    }
)
_KINDS = {
    "a": ("Text", "TEXT"),
    "t": ("Manuscript", "TEXT"),
    "c": ("Notated music", "TEXT"),
    "d": ("Manuscript music", "TEXT"),
    "e": ("Cartographic material", "IMAGE"),
    "f": ("Manuscript cartographic material", "IMAGE"),
    "g": ("Projected medium", "VIDEO"),
    "i": ("Sound recording", "SOUND"),
    "j": ("Musical sound recording", "SOUND"),
    "k": ("Two-dimensional graphic", "IMAGE"),
    "m": ("Computer file", None),
    "o": ("Kit", None),
    "p": ("Mixed materials", None),
    "r": ("Three-dimensional object", None),
}
_FIELDS = {
    "": "record",
    "dc:identifier": "001",
    "dc:title": "245$a",
    "dc:description": "520$a",
    "dc:creator": "100$a",
    "dc:subject": "650$a",
    "dc:language": "008/35-37",
    "edm:type": "leader/06",
    "edm:rights": "540$u",
    **dict.fromkeys(("edm:isShownAt", "edm:isShownBy", "edm:hasView", "edm:object"), "856$u"),
}
_PICTURE = re.compile(r"thumbnail|cover|miniatur|vorschau|vignette", re.IGNORECASE)
_ONLY_A_PART = re.compile(r"contents|description|sample|review|abstract|biograph|inhalt", re.I)
_STATEMENT_OF = {"0": "dcterms:created", "1": "dcterms:issued"}  # 264, by its second indicator


def _convert(builder: RecordBuilder, record: Record) -> None:
    coded, coded_origin = record.control("008")
    builder.add_language(coded[35:38], coded_origin)
    for field in record.fields:
        tag = linked_tag(field)
        if field.tag == "880" and tag != "561" and (row := _PLAIN.get(tag)):
            other = row._replace(name="dcterms:alternative") if tag == "245" else row
            crosswalk.add_plain(builder, field, other)
        if tag in ("100", "110", "111", "700", "710", "711", "720"):
            _agent(builder, field, tag)
        elif tag in ("600", "610", "611", "630", "650", "651"):
            builder.add("dc:subject", _heading(field), field.origin(_HEADING))
            crosswalk.add_authority(builder, "dc:subject", field)
        elif tag in ("260", "264"):
            _imprint(builder, field, tag)
        elif tag == "245" and ";" in field.text("c"):  # it names people who have no field
            builder.add("dc:description", field.text("c"), field.origin("c"))
        elif tag == "041":
            for codes, origin in field.each("ad"):
                for code in re.findall("[A-Za-z]{2,3}", codes):
                    builder.add_language(code, origin)
        elif tag == "655":
            crosswalk.add_authority(builder, "dc:type", field)
        elif tag in ("540", "542", "845"):
            _terms(builder, field, "afnu" if tag == "542" else "afu0")
        elif tag == "856":
            _link(builder, field)
    if coded[6:7] in ("s", "t", "r", "e") and record.leader[6] not in "dfprt":
        crosswalk.add_coded_year(builder, coded[7:11], coded_origin)


def _agent(builder: RecordBuilder, field: Field, tag: str) -> None:
    is_author = tag < "700" or "aut" in field.values("4") or field.text("e") == "author"
    is_owner = "fmo" in field.values("4") or "former owner" in field.text("e")
    name = "dc:creator" if is_author else "dcterms:provenance" if is_owner else "dc:contributor"
    dates = field.text("d") if tag.endswith("00") else ""
    label = literal(field.text("abcdq"), None, *field.origin("abcdq"))
    crosswalk.add_agent(builder, name, field, label, dates, "d")


def _heading(field: Field) -> str:
    text = ""
    for code, part, _ in field.subfields:
        if code and code in _HEADING:
            text = f"{text.rstrip(',')} -- {part}" if code in "vxyz" and text else f"{text} {part}"
    return trimmed(text.strip())


def _imprint(builder: RecordBuilder, field: Field, tag: str) -> None:
    date = "dcterms:issued" if tag == "260" else _STATEMENT_OF.get(field.indicators[1])
    if date:
        crosswalk.add_plain(builder, field, Plain(date, "c", None))
    if date == "dcterms:issued" and field.values("b"):  # a place alone is no publisher
        crosswalk.add_plain(builder, field, Plain("dc:publisher", "ab"))


def _terms(builder: RecordBuilder, field: Field, codes: str) -> None:
    """$3 says which materials the terms are for. Terms that mention metadata license no file."""
    values = [literal(text, None, *origin) for text, origin in field.each(codes)]
    if names_metadata(field.text("3")):
        add_terms_of_metadata(builder, values)
    else:
        add_terms(builder, values)


def _link(builder: RecordBuilder, field: Field) -> None:
    about = field.text("3yz")
    terms = [literal(text, None, *origin) for text, origin in field.each("rt")]
    for url, origin in field.each("u"):
        if _PICTURE.search(about):
            builder.add_link(url, origin, "edm:object", terms=terms)
        elif field.indicators[1] == "2" or _ONLY_A_PART.search(field.text("3")):
            builder.add_reference("dc:relation", url, origin)
        else:
            builder.add_link(url, origin, mime_type=stated_mime_type(field.text("q")), terms=terms)


MARC_21 = Flavour(_PLAIN, _KINDS, _FIELDS, _convert)
