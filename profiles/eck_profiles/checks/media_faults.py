"""Warnings about links that were fetched: dead, of the wrong type, or too small to count."""

from collections.abc import Iterator, Mapping

from eck_profiles.checks.content_tier import PIXELS
from eck_profiles.checks.media import LINK_PROPERTIES, MediaFacts, is_embeddable
from eck_profiles.model import EdmRecord, Locator
from eck_profiles.model.findings import Cause, Finding, warning_cause

UNREACHABLE = warning_cause(
    "media-unreachable",
    "A page or media file cannot be fetched.",
    "Correct the address, or make the file public.",
)
WRONG_TYPE = warning_cause(
    "media-wrong-type",
    "A link does not lead to the kind of file that the record promises.",
    "Link to the file itself, not to a page that shows it, or correct the record's media type.",
)
TOO_SMALL = warning_cause(
    "media-too-small",
    "An image has fewer than 100,000 pixels, too few for any content tier.",
    "Link to a larger image.",
)
UNREADABLE = warning_cause(
    "media-unreadable",
    "A media file was fetched, but cannot be read.",
    "Check that the file opens, and save it again in a common format.",
)

_EXPECTED_FAMILIES = {
    "IMAGE": ("image",),
    "TEXT": ("image", "pdf"),
    "SOUND": ("audio",),
    "VIDEO": ("video",),
    "3D": ("other",),
}


def media_faults(
    edm: EdmRecord, media: Mapping[str, MediaFacts], locate: Locator
) -> Iterator[Finding]:
    media_type = edm.cho.first("edm:type") or ""
    plays_in_page = media_type in ("SOUND", "VIDEO", "3D") and is_embeddable(edm, media)
    seen = set()
    for name in LINK_PROPERTIES:
        for value in edm.aggregation.properties.get(name, ()):
            facts = media.get(value.text)
            fault = facts and _fault(name, facts, "" if plays_in_page else media_type)
            if fault and value.text not in seen:
                seen.add(value.text)
                why, message = fault
                place = locate.value(edm.aggregation, name, value)
                yield why(message, place, fix=f"{why.fix} The link is {value.text}")


def _fault(name: str, facts: MediaFacts, media_type: str) -> tuple[Cause, str] | None:
    is_page, family = name == "edm:isShownAt", facts.family
    if not facts.reachable:
        what = "The object's web page" if is_page else "A media file"
        return UNREACHABLE, f"{what} cannot be fetched: {facts.problem or 'no answer'}"
    if is_page:
        return None
    if family and name == "edm:object" and family not in ("image", "pdf"):
        return WRONG_TYPE, f"The thumbnail is {facts.mime_type}, not an image."
    # A further view may well be of another kind, such as the sleeve of a recording.
    must_match = name == "edm:isShownBy" or family == "page"
    if family and must_match and family not in _EXPECTED_FAMILIES.get(media_type, (family,)):
        return WRONG_TYPE, f"A media file is {facts.mime_type}, but the record says {media_type}."
    if facts.problem:
        return UNREADABLE, f"A media file cannot be read: {facts.problem}"
    is_graded = name != "edm:object" and media_type in ("IMAGE", "TEXT")
    if is_graded and family == "image" and 0 < facts.pixels < PIXELS[1]:
        return TOO_SMALL, TOO_SMALL.explanation
    return None
