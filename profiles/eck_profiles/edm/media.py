"""The files and pages that a record links to, and what fetching one showed."""

from dataclasses import dataclass

from eck_profiles.edm.model import EdmRecord

LINK_PROPERTIES = ("edm:isShownBy", "edm:hasView", "edm:object", "edm:isShownAt")


@dataclass(frozen=True, slots=True)
class MediaFacts:
    reachable: bool
    mime_type: str | None = None  # in lower case, without parameters
    width: int | None = None
    height: int | None = None
    problem: str | None = None  # why it could not be fetched or read, such as "HTTP 404"

    @property
    def pixels(self) -> int:
        return (self.width or 0) * (self.height or 0)


def links(edm: EdmRecord) -> list[str]:
    """Every address that Europeana would fetch, once each: media first, the web page last."""
    properties = edm.aggregation.properties
    return list(
        {value.text: None for name in LINK_PROPERTIES for value in properties.get(name, ())}
    )
