"""The content tier: how good the media is, and how freely it may be reused."""

from collections.abc import Mapping
from functools import lru_cache

from eck_profiles.checks.media import MediaFacts, is_embeddable
from eck_profiles.model import EdmRecord, Locator, Resource
from eck_profiles.model.edm_table import WEB_RESOURCE
from eck_profiles.model.findings import Finding, note_cause
from eck_profiles.values import rights
from eck_profiles.values.media_types import guessed_mime_type
from eck_profiles.values.uris import is_web_address

BETTER_MEDIA = note_cause(
    "tier-media",
    "The next content tier needs better media.",
    "Link directly to a larger or better file.",
)
FREER_RIGHTS = note_cause(
    "tier-rights",
    "The next content tier needs a statement that allows more reuse.",
    "If the rights allow it, choose a more open statement.",
)

PIXELS = {4: 950_000, 2: 420_000, 1: 100_000}
_VIDEO_HEIGHT = 480
_CAPS = {rights.Category.OPEN: 4, rights.Category.RESTRICTED: 3, rights.Category.CLOSED: 2}

_ASSUMED_TYPES = {"IMAGE": "image/*", "TEXT": "image/*", "SOUND": "audio/*", "VIDEO": "video/*"}
_LARGE = 2000  # pixels a side, assumed of a file that was not fetched


def content_tier(
    edm: EdmRecord, media: Mapping[str, MediaFacts], locate: Locator, notes: list[Finding]
) -> tuple[int, bool]:
    """The tier and whether it is an estimate. Adds notes on how to reach the next."""
    media_type = edm.cho.first("edm:type") or ""
    if not media_type:
        return 0, False
    links = _Links(edm, media, media_type)
    candidates = [*links.named("edm:isShownBy"), *links.named("edm:hasView")]
    if not candidates:
        quality, cap = int(media_type != "IMAGE" and links.has_landing_page()), 4
    else:
        quality, cap = 0, 0
        for link in candidates:
            found = links.quality(link), links.cap(link)
            if (min(found), found) > (min(quality, cap), (quality, cap)):
                quality, cap = found
            if quality == cap == 4:
                break
    tier = min(quality, cap)
    if media_type == "IMAGE" and tier and not links.has_thumbnail(candidates[0]):
        message = "Content tier 1 needs an image from which a thumbnail can be made."
        fix = "Make the first image reachable, or add a thumbnail."
        notes.append(BETTER_MEDIA(message, locate.field("edm:object"), fix=fix))
        return 0, links.guessed
    if tier < 4:
        for note, name in _advice(media_type, quality, cap, links.guessed):
            notes.append(Finding(*note[:4], *locate.field(name)))
    return tier, links.guessed


class _Links:
    """What Europeana would find at a record's links. One that was not fetched is assumed good."""

    def __init__(self, edm: EdmRecord, media: Mapping[str, MediaFacts], media_type: str) -> None:
        self.edm, self.media, self.media_type = edm, media, media_type
        self.files = {other.about: other for other in edm.related if other.kind == WEB_RESOURCE}
        self.guessed = False

    def named(self, name: str) -> list[str]:
        return [value.text for value in self.edm.aggregation.properties.get(name, ())]

    def facts(self, link: str, assumed_type: str) -> MediaFacts:
        if link in self.media:
            return self.media[link]
        if not is_web_address(link.strip()):
            return MediaFacts(reachable=False)
        self.guessed = True
        guess = _large(guessed_mime_type(link) or assumed_type)
        file = self.files.get(link)
        return _as_described(file, guess) if file and file.properties else guess

    def has_landing_page(self) -> bool:
        return any(self.facts(link, "text/html").family for link in self.named("edm:isShownAt"))

    def has_thumbnail(self, first_candidate: str) -> bool:
        links = (first_candidate, *self.named("edm:object"), *self.named("edm:hasView")[:1])
        return any(self.facts(link, "image/*").family in ("image", "pdf") for link in links)

    def cap(self, link: str) -> int:
        """The highest tier that the file's rights statement allows."""
        file = self.files.get(link)
        uri = (file and file.first("edm:rights")) or self.edm.aggregation.first("edm:rights")
        return _CAPS[rights.category(uri or "")]

    def quality(self, link: str) -> int:
        """The tier that this file would give under an open licence."""
        facts = self.facts(link, _ASSUMED_TYPES.get(self.media_type, "model/*"))
        family = facts.family
        match self.media_type:
            case "IMAGE":
                return _by_pixels(facts)
            case "TEXT":
                return 4 if family == "pdf" else _by_pixels(facts) or int(self.has_landing_page())
            case "SOUND" if family == "audio":
                return 4
            case "VIDEO" if family == "video" and (facts.height or 0) >= _VIDEO_HEIGHT:
                return 4
            case "SOUND" | "VIDEO" if is_embeddable(self.edm, self.media):
                return 4
            case "SOUND":
                return int(self.has_landing_page())
            case "VIDEO":
                return int(family == "video" or self.has_landing_page())
            case "3D" if family not in (None, "image", "pdf"):
                return 4
        return 0


@lru_cache(maxsize=16)
def _large(mime_type: str) -> MediaFacts:
    return MediaFacts(True, mime_type, _LARGE, _LARGE)


def _as_described(file: Resource, guess: MediaFacts) -> MediaFacts:
    """What the record says of a file beats a guess, though Europeana measures for itself."""
    mime_type, width = file.first("ebucore:hasMimeType"), file.first("ebucore:width")
    if not (mime_type or width):
        return guess
    sides = (_side(width), _side(file.first("ebucore:height")))
    return MediaFacts(True, (mime_type or "").strip().lower() or guess.mime_type, *sides)


def _side(text: str | None) -> int:
    return int(text) if text and len(text) < 20 and text.strip().isdecimal() else _LARGE


def _by_pixels(facts: MediaFacts) -> int:
    if facts.family == "image":
        for tier, least in PIXELS.items():
            if facts.pixels >= least:
                return tier
    return 0


@lru_cache(maxsize=256)
def _advice(media_type: str, quality: int, cap: int, guessed: bool) -> list[tuple[Finding, str]]:
    """Notes, each with the property that it is about."""
    tier = min(quality, cap)
    estimate = f" Tier {tier} is an estimate: the links were not fetched." if guessed else ""
    advice = []
    if quality == tier:
        reached, wanted, name = _next_quality(media_type, quality)
        goal = min(reached, cap) if cap > tier else tier + 1
        message = f"Content tier {goal} needs {wanted}."
        advice.append((BETTER_MEDIA(message, fix=f"Link directly to {wanted}.{estimate}"), name))
    if cap == tier:
        examples = "CC BY-NC or InC-EDU" if cap == 2 else "CC BY, CC BY-SA, CC0 or Public Domain"
        reuse = "some" if cap == 2 else "free"
        message = f"Content tier {tier + 1} needs rights that allow {reuse} reuse."
        fix = f"If the rights allow it, choose a statement such as {examples}.{estimate}"
        advice.append((FREER_RIGHTS(message, fix=fix), "edm:rights"))
    return advice


def _next_quality(media_type: str, quality: int) -> tuple[int, str, str]:
    if quality == 0 and media_type in ("TEXT", "SOUND", "VIDEO"):
        return 1, "a web page for the object that can be fetched", "edm:isShownAt"
    if media_type in ("IMAGE", "TEXT"):
        reached = min(tier for tier in PIXELS if tier > quality)
        wanted = f"an image of at least {PIXELS[reached]:,} pixels (width times height)"
        return reached, wanted + (", or a PDF" if media_type == "TEXT" else ""), "edm:isShownBy"
    wanted = {
        "SOUND": "a sound file, or an embeddable player",
        "VIDEO": f"a video at least {_VIDEO_HEIGHT} pixels high, or an embeddable player",
    }.get(media_type, "a file of the 3D model")
    return 4, wanted, "edm:isShownBy"
