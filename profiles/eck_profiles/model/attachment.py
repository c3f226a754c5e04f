"""What a repository sends along with a description: a key that lasts, and its public files."""

from typing import Any, NamedTuple, Self

from eck_profiles.model.defaults import default_rights
from eck_profiles.model.edm import EdmRecord, Given, Resource, literal, reference
from eck_profiles.model.options import Options
from eck_profiles.values.media_types import edm_type, inferred_type

ENTITY = "entity"  # the kind of identifier that all versions of a repository's entity share

_ORIGIN = Given("repository")


class Medium(NamedTuple):
    url: str
    mime_type: str
    rights: str  # a statement's URI, or empty
    is_thumbnail: bool


class Attachment(NamedTuple):
    key: str
    media: list[Medium]  # the main file first

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        key, media = stored
        return cls(str(key), [Medium(str(a), str(b), str(c), bool(d)) for a, b, c, d in media])


def add_media(edm: EdmRecord, media: list[Medium], options: Options) -> None:
    """The entity's files lead, and no file comes to fall under another's licence."""
    links = edm.aggregation.properties
    views = [medium for medium in media if not medium.is_thumbnail] or media
    own_views = [*links.pop("edm:isShownBy", ()), *links.pop("edm:hasView", ())]
    general = links.get("edm:rights") or default_rights(options)
    if views[0].rights:
        links["edm:rights"] = [reference(views[0].rights, _ORIGIN)]
        for value in (*own_views, *links.get("edm:object", ())) if general else ():
            _web_resource(edm, value.text).properties.setdefault("edm:rights", general[:1])
        if not general:
            own_views, views = [], [medium for medium in views if medium.rights]
            media = [medium for medium in media if medium.rights]
            links.pop("edm:object", None)
    thumbnails = [medium for medium in media if medium.is_thumbnail][:1]
    for medium in (*views, *thumbnails):
        properties = _web_resource(edm, medium.url).properties
        properties["dc:format"] = [literal(medium.mime_type, None, _ORIGIN)]
        if statement := [reference(medium.rights, _ORIGIN)] if medium.rights else general[:1]:
            properties["edm:rights"] = statement
    files = [*(reference(medium.url, _ORIGIN) for medium in views), *own_views]
    shown = list({file.text: reference(file.text, *file.origins) for file in files}.values())
    links["edm:isShownBy"], links["edm:hasView"] = shown[:1], shown[1:]
    if thumbnails:
        links["edm:object"] = [reference(thumbnails[0].url, _ORIGIN)]
    kind = inferred_type(edm_type(views[0].mime_type), options.type)
    if kind and not edm.cho.states("edm:type"):
        edm.cho.properties["edm:type"] = [literal(kind, None, _ORIGIN)]


def _web_resource(edm: EdmRecord, url: str) -> Resource:
    for resource in edm.related:
        if (resource.kind, resource.about) == ("edm:WebResource", url):
            return resource
    edm.related.append(Resource("edm:WebResource", url))
    return edm.related[-1]
