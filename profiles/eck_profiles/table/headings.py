"""What a column holds, going by its heading."""

import re
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple
from unicodedata import normalize

from eck_profiles.edm.table import AGGREGATION, CHO, CLASSES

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
)
_LINK = {"url", "uri", "link", "lien", "file", "filename", "path", "datei", "fichier", "bestand"}
_LINK |= {"urls", "links", "files", "adresse", "address"}
_LINKED = (
    ("edm:object", {"thumbnail", "thumb", "preview", "vorschau", "vignette"}),
    ("edm:isShownBy", {"image", "images", "photo", "picture", "media", "bild", "foto", "img"}),
    ("edm:isShownBy", {"afbeelding", "audio", "video", "pdf", "scan"}),
    ("edm:isShownAt", {"page", "webpage", "website", "webseite", "online", "notice"}),
)
# Only these mean the same whatever word stands before them; a "birth place" is no "place".
_SAFE_ENDINGS = (
    *("title", "description", "measurements", "dimensions", "copyright", "artist"),
    *("materials", "techniques", "accession number", "title alternative"),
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
    if is_private(heading):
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
    return bool(_PRIVATE.search(heading.casefold()))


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
    words = [word.lower() for word in _WORD.findall(_unaccented(heading))]
    if _LINK.intersection(words):
        for holds, signs in _LINKED:
            if signs.intersection(words):
                return Meaning(holds)
    first = _PARTS.split(heading)[0]
    if first != heading and (found := _known().get(_squeezed(first))) and found.holds != KEY:
        return found
    last = _known().get(words[-1]) if words else None
    if last and last.holds == "measure" and words[0] == "measurement":
        return last
    if last and len(words) == 2 and not heading.isascii() and "-" in heading:  # tür-type
        return last
    for ending in _SAFE_ENDINGS:
        if f" {' '.join(words)}".endswith(f" {ending}") and not _ABOUT_OTHERS & set(words[:-1]):
            return _known()[_squeezed(ending)]
    return None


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
