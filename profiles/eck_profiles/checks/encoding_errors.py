"""Text that some program on its way took for a Windows code page, and saved as UTF-8 again."""

import re
from collections.abc import Iterator

from eck_profiles.model import Locator, Resource
from eck_profiles.model.findings import Finding, Level, cause

GARBLED = cause(
    "text-garbled",
    Level.WARNING,
    "A text has letters such as Ã¼ where ü belongs, and would be published so.",
    "Export the records again as UTF-8. Do not open and save the file in a program that takes "
    "it for another encoding.",
)

# Without quotation marks and spaces after the Ã, which a Portuguese word in capitals may end in.
_GARBLED = re.compile("Ã[\xa1-\xaa\xac-\xba\xbc-\xbfŸœƒ]|â€[™œ“”žš˜]")


def garbled_text(cho: Resource, locate: Locator) -> Iterator[Finding]:
    """One finding at most, and only from the fields where it shows soonest."""
    for name in ("dc:title", "dc:creator", "dc:description"):
        for value in cho.properties.get(name, ()):
            text = value.text
            if ("Ã" in text or "€" in text) and (found := _GARBLED.search(text)):
                around = text[max(found.start() - 15, 0) : found.end() + 15]
                message = f"The letters in {around!r} look garbled by a wrong encoding."
                yield GARBLED(message, locate.value(cho, name, value))
                return
