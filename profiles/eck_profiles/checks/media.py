"""The files and pages that a record links to, and what fetching one showed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from eck_profiles.model import EdmRecord

LINK_PROPERTIES = ("edm:isShownBy", "edm:hasView", "edm:object", "edm:isShownAt")
OEMBED = ("application/json+oembed", "application/xml+oembed")

_FAMILIES = {
    "application/pdf": "pdf",
    "application/dash+xml": "video",
    "image/vnd.dxf": "other",  # a 3D format
    "text/html": "page",
    "application/xhtml+xml": "page",
}
_PLAYERS = re.compile(
    r"""
      https?:// (?: soundcloud\.com/ | vimeo\.com/ | player\.vimeo\.com/video/
        | www\.euscreen\.eu/item\.html
        | api\.picturepipe\.net/api/html/widgets/public/playout_cloudfront\?token= )
    | https:// (?: .*\.youtube\.com/(?:v/|watch) | youtu\.be/
        | sketchfab\.com/(?:3d-models|models/) | skfb\.ly/ )
    | http:// (?: sounds\.bl\.uk/embed/ | eusounds\.ait\.co\.at/player/
        | www\.dismarc\.org/player/
        | archives\.crem-cnrs\.fr/archives/items/
        | www\.ccma\.cat/tv3/alacarta/programa/titol/video/
        | www\.ina\.fr/(?:.*/)?video/
        | www\.theeuropeanlibrary\.org/tel4/newspapers/issue/fullscreen/ )
    """,
    re.VERBOSE,
)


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

    @property
    def family(self) -> str | None:
        """One of image, audio, video, pdf, page and other; None if nothing was found."""
        mime_type = self.mime_type if self.reachable else None
        if not mime_type:
            return None
        major = mime_type.partition("/")[0]
        return _FAMILIES.get(mime_type, major if major in ("image", "audio", "video") else "other")


def links(edm: EdmRecord) -> list[str]:
    """Every address that Europeana would fetch, once each: media first, the web page last."""
    properties = edm.aggregation.properties
    return list(
        {value.text: None for name in LINK_PROPERTIES for value in properties.get(name, ())}
    )


def is_embeddable(edm: EdmRecord, media: Mapping[str, MediaFacts]) -> bool:
    """Whether Europeana can show the record's sound or video in its host's own player."""
    return _PLAYERS.match(edm.aggregation.first("edm:isShownBy") or "") is not None or any(
        media[link].mime_type in OEMBED for link in links(edm) if link in media
    )
