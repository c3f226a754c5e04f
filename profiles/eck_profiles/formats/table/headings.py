"""What a column holds, going by its heading."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple
from unicodedata import normalize

from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES
from eck_profiles.values.private import kind_of_label

KEY = "key"

_WORD = re.compile(r"[A-Z]{2,}(?![a-z])|[A-Za-z][a-z]*|[^\W\d_a-zA-Z]+")
_LANGUAGE = re.compile(
    r"(.+?)[\s_.@(\[-]+(en|de|fr|nl|es|sv|da|fi|pl|pt|cs|hu|el|tr|ru|ro)[)\]]?", re.IGNORECASE
)
_UNIT = re.compile(r"(.+?)[\s_(\[]+(?:(?:in|en) )?(mm|cm|m|g|kg|in|inches)\.?[)\]]?", re.IGNORECASE)
# As Omeka and DSpace write them: `Dublin Core:Title`, `dc.date.issued`, `dc.title[en_US]`.
_DUBLIN_CORE = re.compile(
    r"(?:dublin core ?: ?|dc(?:terms)?\.)([a-z. ]+)(?:\[([a-z]{2})?[\w*-]*\])?", re.IGNORECASE
)
_QUALIFIED = {
    "contributor.author": "dc:creator",
    "identifier.uri": "edm:isShownAt",
    "identifier": KEY,
    **dict.fromkeys(("rights", "rights.uri"), "edm:rights"),
    **dict.fromkeys(("description.abstract", "abstract"), "dc:description"),
    **{f"date {word}": f"dcterms:{word}" for word in ("created", "issued")},
    "language.iso": "dc:language",
}
_PARTS = re.compile(r"[/(),&]")
_PRIVATE = re.compile(
    r"valu(e|ation)|price|insur|cost|storage|location|internal|private|confiden|donor|lender|owner"
    r"|acqui|condition|conserv|restor|damage|loan|invoice|contract|staff|note"
    r"|wert\b|preis|versicher|standort|intern|erwerb|zustand|valeur|prix|assur|emplacement"
    r"|waarde|prijs|verzeker|standplaats|verwerv|toestand"
    r"|apprais|purchas|deaccess|receipt|deed|release|consent|treatment|hazard|movement"
    r"|ankauf|leih|depot|achat|aankoop|bruikleen"
)
_OTHER_THINGS = re.compile(
    r"exhibit|publications|bibliogra|literat|citation|contact|crate|packing"
    r"|ausstellung|exposition|tentoonstelling"
)
_OF_A_PERSON = re.compile(r"nationalit|gender|geschlecht|bio(graph\w*)?$")
_OF_THE_MAKING = re.compile(r"object|made|produc|creat|datier|datering|vervaardig")
_LINK = {"url", "uri", "link", "lien", "file", "filename", "path", "datei", "fichier", "bestand"}
_LINK |= {"urls", "links", "files", "adresse", "address"}
_LINKED = (
    ("edm:object", {"thumbnail", "thumb", "thmb", "preview", "vorschau", "vignette"}),
    ("edm:isShownBy", {"image", "images", "photo", "picture", "media", "bild", "foto", "img"}),
    ("edm:isShownBy", {"afbeelding", "audio", "video", "pdf", "scan"}),
    ("edm:isShownAt", {"page", "webpage", "website", "webseite", "online", "notice"}),
)
_NOT_THE_LINK = {"size", "type", "format", "checked", "status", "count", "date", "id"}
_PEOPLE = {"artist", "maker", "creator", "author", "seller", "dealer"}
# Only these words leave a heading's meaning as it is: an "exhibition title" is no "title".
_QUALIFIERS = {"object", "item", "work", "artwork", "public", "main", "primary", "preferred"}
_QUALIFIERS |= {"full", "short", "long", "brief", "detailed", "detailled", "general", "overall"}
_QUALIFIERS |= {"original", "translated", "english", "german", "french", "dutch", "text"}
_QUALIFIERS |= {"required", "optional", "approx"}
_HOW_TO_TYPE = {"s", "last", "first", "name", "yyyy", "mm", "dd", "jjjj", "tt", "aaaa", "jj", "iso"}
_HOW_TO_TYPE |= {"aat", "tgn"}
_TAKE_ANY_REMARK = ("measure", "dcterms:extent", "dcterms:medium", "dc:format", "dc:subject")
_SELDOM_QUALIFIED = (KEY, "name", "object name", "role", "unit")
# What stands before these and a hyphen is the same in another language: `başlık-title`.
_TRANSLATED = (
    *("title", "description", "measurements", "dimensions", "copyright", "artist"),
    *("materials", "techniques", "title alternative"),
)
_ABOUT_OTHERS = {"image", "photo", "file", "frame", "artist", "maker", "name", "job", "sort"}
_ABOUT_OTHERS |= {"series", "collection", "parent", "book", "related", "former", "old", "previous"}
_ABOUT_OTHERS |= {"of", "for"}  # level of description


class Meaning(NamedTuple):
    holds: str  # a property of EDM, or one of the other entries of `headings.txt`
    rank: int = 0  # among the headings for the same thing
    language: str | None = None
    unit: str | None = None


@lru_cache(maxsize=4096)
def recognised(heading: str) -> Meaning | None:
    heading = " ".join(normalize("NFKC", heading).split())
    if found := _known().get(_squeezed(heading)):
        return found
    if is_about_others(heading):
        return None
    qualified = _DUBLIN_CORE.fullmatch(heading)
    if qualified and not _LANGUAGE.fullmatch(qualified[1]):
        return _dublin_core(*qualified.groups())
    if (tagged := _LANGUAGE.fullmatch(heading)) and (found := _known().get(_squeezed(tagged[1]))):
        return found._replace(language=tagged[2].lower())
    if (sized := _UNIT.fullmatch(heading)) and (found := recognised(sized[1])):
        return found._replace(unit=sized[2].lower())
    return _by_words(heading)


def is_private(heading: str) -> bool:
    """Whether it suggests what museums keep to themselves, such as a value or a shelf."""
    return bool(_PRIVATE.search(heading.casefold()) or kind_of_label(heading, of_note=True))


def is_about_others(name: str) -> bool:
    """Whether a column or a table is private, or describes loans, exhibitions and the like."""
    return is_private(name) or bool(_OTHER_THINGS.search(name.casefold()))


def names_people(heading: str) -> bool:
    return not _PEOPLE.isdisjoint(_words(heading))


def starts_a_life(headings: Sequence[str], column: int) -> bool:
    """A bare `BeginDate` and `EndDate` beside a nationality are when the maker lived."""
    around = (*headings[max(column - 1, 0) : column], *headings[column + 2 : column + 3])
    is_bare = not _OF_THE_MAKING.search(headings[column].casefold())
    return is_bare and any(_OF_A_PERSON.search(each.casefold().strip()) for each in around)


def _dublin_core(name: str, language: str | None) -> Meaning | None:
    """Only a qualifier that is known counts: `dc.date.accessioned` is no date of the object."""
    name = name.lower().strip()
    term = name.rpartition(".")[2]
    if term == "provenance" and "." in name:  # DSpace's log of who submitted the item
        return None
    known = _known().get(_squeezed(f"dc{term}")) or _known().get(_squeezed(f"dcterms{term}"))
    holds = _QUALIFIED.get(name) or (known.holds if known else None)
    return Meaning(holds, 10**5, language and language.lower()) if holds else None


def _by_words(heading: str) -> Meaning | None:
    words = _words(heading)
    if not words:
        return None
    return _link(words) or _in_parts(heading) or _qualified(words) or _by_ending(heading, words)


def _link(words: list[str]) -> Meaning | None:
    if words[-1] in _NOT_THE_LINK or _PEOPLE.intersection(words):
        return None
    for holds, signs in _LINKED:
        is_link = _LINK.intersection(words) or (holds == "edm:object" and "image" in words)
        if is_link and signs.intersection(words):
            return Meaning(holds)
    return Meaning("edm:isShownAt", 10**4) if words[-2:] == ["object", "url"] else None


def _in_parts(heading: str) -> Meaning | None:
    """`Artist/Maker` and `Date (approx.)` are what they start with. `Date (entered)` is not."""
    first, *rest = _PARTS.split(heading)
    found = _known().get(_squeezed(first))
    if not (rest and found) or found.holds == KEY:
        return None

    def is_harmless(part: str) -> bool:
        if set(_words(part)) <= _QUALIFIERS | _HOW_TO_TYPE:
            return True
        other = _known().get(_squeezed(part))
        if not other or other.holds == found.holds:
            return bool(other)
        return "(" not in heading and other.holds not in ("born", "died", "role", "dc:type")

    return found if found.holds in _TAKE_ANY_REMARK or all(map(is_harmless, rest)) else None


def _qualified(words: list[str]) -> Meaning | None:
    rest = "".join(word for word in words if word not in _QUALIFIERS)
    found = _known().get(rest) if rest != "file" else None  # an object file is one of papers
    if not found or found.holds in _SELDOM_QUALIFIED:
        return None
    return found._replace(rank=found.rank + 10**4)


def _by_ending(heading: str, words: list[str]) -> Meaning | None:
    last = _known().get(words[-1])
    if last and last.holds == "measure" and words[0] == "measurement":
        return last
    if last and len(words) == 2 and not heading.isascii() and "-" in heading:  # tür-type
        return last
    is_translated = "-" in heading and " " not in heading
    for ending in ("accession number", *(_TRANSLATED if is_translated else ())):
        if f" {' '.join(words)}".endswith(f" {ending}") and not _ABOUT_OTHERS & set(words[:-1]):
            return _known()[_squeezed(ending)]
    return None


def _words(heading: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(_unaccented(heading))]


def _unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", normalize("NFKD", text))


def _squeezed(heading: str) -> str:
    """Digits go too, so that `Image 2` is an image."""
    return re.sub(r"[\W\d_]", "", _unaccented(heading.casefold().replace("œ", "oe")))


@cache
def _known() -> dict[str, Meaning]:
    names = (*CLASSES[CHO].properties, *CLASSES[AGGREGATION].properties)
    known = {_squeezed(name): Meaning(name) for name in names if name != "edm:aggregatedCHO"}
    holds = ""
    for line in files(__package__).joinpath("headings.txt").read_text("utf-8").splitlines():
        if not line.startswith(" "):
            holds = line
            continue
        for heading in line.split(","):
            known[_squeezed(heading)] = Meaning(holds, len(known))
    return known
