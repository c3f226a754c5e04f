"""What LIDO's type attributes and terms mean, in the spellings that exports use.

Words that no real export has shown are model-written translations.
"""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")

_ASIDE = re.compile(r"\s*\(.*\)|_\d.*")
_CRM_CODE = re.compile(r"([ep]\d+i?)[_.-].*")


@lru_cache(maxsize=4096)
def plain(term: str | None) -> str:
    """A term in lower case without asides, or the last step of a URI: `lido00007`, `e12`."""
    term = (term or "").strip().casefold()
    if term.startswith(("http://", "https://")):
        term = re.split("[/#]", term.rstrip("/"))[-1]
    if code := _CRM_CODE.fullmatch(term):
        return code[1]
    return _ASIDE.sub("", term).replace("_", " ")


def words(text: str) -> frozenset[str]:
    return frozenset(plain(word) for word in text.split(","))


def table(meanings: dict[T, str]) -> dict[str, T]:
    return {word: meaning for meaning, text in meanings.items() for word in words(text)}


PREFERRED = words("preferred, pref, lido00169")
ALTERNATIVE = words("alternative, alternate, alt, broader, lido00170")
ALTERNATIVE_TITLE = words(
    """alternative, alternate, alternative title, alternate title, former title,
    alternativer titel, früherer titel, autre titre, alternatieve titel"""
)
CURRENT = words("current, current repository or location, lido00475, lido01017, lido01018")
MATERIAL = words(
    """material, materials, medium, support, lido00132, lido00513, lido00514, trägermaterial,
    werkstoff, materiaal, matériau, matière, materiale, materiaali, pohjamateriaali"""
)
LANGUAGE = words(
    "language, dc:language, europeana:language, sprache, langue, taal, lingua, idioma, språk, kieli"
)
LIFE_PLACES = table(
    {
        "rdaGr2:placeOfBirth": "birth place, birthplace, place of birth, geburtsort",
        "rdaGr2:placeOfDeath": "death place, place of death, sterbeort",
    }
)
# A role or qualifier that says that the person named did not make the object.
NOT_BY = re.compile(
    r"""\b(?:after|former(?:ly)?|copy|school|workshop|studio|circle|follower|manner|style
    |nach|früher|ehemals|schule|werkstatt|umkreis|nachfolger?|art\ des
    |après|école|atelier|entourage|naar|voorheen|omgeving|navolger
    |efter|tidigare|skola|ateljé|h[ae]n(?:ne)?s\ art)\b""",
    re.IGNORECASE | re.VERBOSE,
)
OWNER = words(
    """owner, former owner, seller, buyer, donor, finder, collector, eigentümer, besitzer,
    vorbesitzer, verkäufer, sammler, propriétaire, vendeur, donateur, eigenaar, verkoper, ägare"""
)


class Event(Enum):
    MAKING = auto()
    PUBLICATION = auto()
    CHANGE = auto()  # its actors had a hand in the object
    SETTING = auto()  # its places are the object's: where it was found or used
    CUSTODY = auto()  # its actors and places say only who had the object, and where
    UNKNOWN = auto()


EVENTS = table(
    {
        Event.MAKING: """lido00007, lido00012, lido00224, lido00025, lido00028, lido00031,
            lido00484, lido00486, lido01089, lido01096, lido01127, e12, e65, 300054713,
            production, creation, designing, design, draft, manufacture, making, made, created,
            execution, completion, printing,
            herstellung, hergestellt, entstehung, entwurf, ausführung, vollendung, gezeichnet,
            gemalt, gedruckt, verfasst, aufgenommen, geistige schöpfung, fotografische aufnahme,
            création, fabrication, conception, exécution, réalisation,
            vervaardiging, productie, creatie, ontwerp, produzione, creazione, realizzazione,
            producción, creación, fabricación, produção, criação, tillverkning, tillkomst,
            produktion, produksjon, fremstilling, valmistus, suunnittelu, luominen, kuvaus,
            wykonanie, powstanie, výroba, vznik, készítés, δημιουργία, παραγωγή""",
        Event.PUBLICATION: """lido00228, lido00485, publication, publishing, published,
            veröffentlichung, veröffentlicht, herausgegeben, publikation, édition, publicatie,
            uitgave, pubblicazione, publicación, utgivning, julkaisu""",
        Event.CHANGE: """lido00006, lido00008, lido00021, lido00034, lido00226, lido00032,
            modification, restoration, conservation, part addition, part removal, commissioning,
            performance, planning, restaurierung, umgestaltung, bearbeitung, auftrag, beauftragt,
            restauration, restauratie, restauro, restauración, konservering, konservointi""",
        Event.SETTING: """lido00002, lido00011, finding, find, excavation, collecting, use,
            fund, gefunden, ausgrabung, gesammelt, gebrauch, nutzung, découverte, fouille,
            utilisation, vondst, opgraving, gebruik, fynd, användning, löytö, käyttö""",
        Event.CUSTODY: """lido00001, lido00026, lido00225, lido01146, e8, 300054766,
            acquisition, provenance, purchase, sale, gift, donation, bequest, ownership, loan,
            transfer of custody, move, loss, destruction, exhibition, exhibition history,
            erwerb, erwerbung, zugang, provenienz, ankauf, schenkung, besessen, ausstellung,
            digitalisierung, datenerfassung, achat, don, exposition, verwerving, herkomst,
            aankoop, tentoonstelling, acquisizione, adquisición, förvärv, utställning, hankinta,
            näyttely""",
    }
)

RELATIONS = table(
    {
        "dcterms:isPartOf": """ispartof, p46i, lido00255, lido00575, is part of, part of,
            forms part of, collection, series, teil von, ist teil von, ist physischer teil von,
            sammlung, gehört zu sammlung, fait partie de, partie de, deel van, onderdeel van,
            del av, kokoelma, alakokoelma, erityiskokoelma, kuuluu kokoelmaan""",
        "dcterms:hasPart": """haspart, p46, has part, is composed of, consists of, hat teil,
            hat physischen teil, besteht aus, a pour partie, heeft deel, bestaat uit""",
        "dcterms:isReferencedBy": """isreferencedby, p129i, p67i, p70i, is referenced by,
            is subject of, is documented in, documented in, described in, literature,
            bibliography, dokumentiert in, ist dokumentiert in, beschrieben in, ist abgebildet in,
            literatur, literatur zum typ, literatur zum stück, literatur allgemein,
            literatur in zusammenhang, standardzitierwerk, bibliographie, literatuur,
            kirjallisuus""",
        "dcterms:references": "references, p67, refers to",
        "dcterms:hasVersion": "hasversion, has version",
        "dcterms:isVersionOf": "isversionof, is version of",
        "dcterms:hasFormat": "hasformat, has format",
        "dcterms:isFormatOf": "isformatof, is format of",
        "dcterms:replaces": "replaces",
        "dcterms:isReplacedBy": "isreplacedby, is replaced by",
    }
)

# The EDM type that a `resourceType`, or a word in a representation's type, stands for.
MEDIA = table(
    {
        "IMAGE": """lido00464, image, digital image, still image, photograph, bild, digitales bild,
            digitalbild, foto, image numérique, afbeelding, digitale afbeelding, kuva""",
        "SOUND": "lido00465, audio, sound, ton, tonaufnahme, son, geluid, ljud, ääni",
        "VIDEO": "lido00466, video, vidéo, film, moving image",
        "3D": "lido00468, 3d, 3d model, 3d-modell",
        "TEXT": "lido00482, lido00481, text, texte, tekst, document, dokument",
    }
)
# Types of note that say no more than `dc:description` does.
DESCRIPTION = words("description, beschreibung, objektbeschreibung, beschrijving, beskrivning")
MAKER = words("photographer, creator, fotograf, urheber, photographe, fotograaf, valokuvaaja")
FORMER = words("former, former repository or location, lido00476, lido01019")
PERSISTENT = words("purl, handle, doi, ark, urn, pid, workpid")
# Notes that say what kind of thing a related work is, not which one.
KIND_OF_WORK = words("objectworktype, object type, objekttyp, type")
