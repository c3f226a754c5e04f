"""Checks what a user typed for a record option, before any record is read.

Each gives the option's value, or raises `ValueError` with what to write instead.
"""

import codecs
import re

from eck_profiles.values import rights
from eck_profiles.values.languages import known_language
from eck_profiles.values.links import page_url, web_url
from eck_profiles.values.media_types import EDM_TYPES
from eck_profiles.values.uris import is_any_uri

MARC_CHARSETS = ("marc8", "iso5426")

_STEM = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[^\s<>{}]+")
_PAIR = re.compile(r"(.*\S)\s*=\s*(https?://.*)", re.IGNORECASE)


def statement(text: str) -> str:
    uri = rights.repair(text)
    if not rights.is_accepted(uri):
        raise ValueError(
            f"Europeana does not accept {text!r}. Give the URI of a Creative Commons licence or "
            "of a rightsstatements.org statement that it takes, such as "
            "http://creativecommons.org/licenses/by/4.0/ or "
            "http://rightsstatements.org/vocab/InC/1.0/."
        )
    return uri


def rights_pair(text: str) -> tuple[str, str]:
    """Either side may hold `=`, so the cut is before the last URI."""
    old, new = pair.groups() if (pair := _PAIR.fullmatch(text)) else text.rpartition("=")[::2]
    if not (old and new):
        raise ValueError("write OLD=NEW, the statement in the records and the URI to replace it.")
    return old, statement(new)


def edm_type(text: str) -> str:
    if text.upper() not in EDM_TYPES:
        raise ValueError(f"it must be one of {', '.join(EDM_TYPES)}.")
    return text.upper()


def language(text: str) -> str:
    if tag := known_language(text):
        return tag
    raise ValueError("give one language's code, such as en, de or nl-BE (zxx for no language).")


def shown_at(text: str) -> str:
    if "{id}" not in text or not page_url(text, "1"):
        raise ValueError(
            "give a web address with {id} where the record's id goes, such as "
            "https://museum.example/objects/{id}."
        )
    return text


def media_base(text: str) -> str:
    if "#" in text or "{" in text or not web_url(text):
        raise ValueError(
            "give the web address to which file names are added, such as "
            "https://museum.example/images/."
        )
    return text


def base_uri(text: str) -> str:
    if not (_STEM.fullmatch(text) and is_any_uri(f"{text}a/a")) or text.endswith("//"):
        raise ValueError(
            "give the URI to which record ids are added, such as https://museum.example/objects/."
        )
    is_host_alone = "://" in text and text.count("/") == 2
    return f"{text}/" if is_host_alone else text


def encoding(text: str) -> str:
    if (plain := re.sub(r"[\W_]", "", text).lower()) in MARC_CHARSETS:
        return plain
    try:
        codec = codecs.lookup(text.lower().replace("ansi", "cp1252")).name
        if "escape" not in codec and b"a,1".decode(codec, "replace") == "a,1":
            return "cp1252" if codec == "iso8859-1" else codec.removesuffix("-sig")
    except (LookupError, UnicodeError):
        pass
    raise ValueError(
        "give a code page, such as windows-1252, windows-1250 or macintosh; for MARC also marc-8 "
        "or iso-5426. UTF-8 and UTF-16 are recognised without it."
    )


def date_order(text: str) -> str:
    if text.lower() not in ("dmy", "mdy"):
        raise ValueError("it must be dmy (day first) or mdy (month first).")
    return text.lower()


def switch(text: str) -> bool:
    if text.lower() not in ("yes", "on", "true", "1", "no", "off", "false", "0"):
        raise ValueError("it must be true or false.")
    return text.lower() in ("yes", "on", "true", "1")
