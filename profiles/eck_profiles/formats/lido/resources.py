"""Which of a record's files Europeana shows, and under which rights statement."""

from eck_profiles.formats.lido.administration import Rights
from eck_profiles.formats.lido.elements import Walk
from eck_profiles.formats.lido.files import File, ResourceSet, Use
from eck_profiles.model.builder import literal, reference
from eck_profiles.model.edm import Resource, Value
from eck_profiles.model.findings import Level, cause
from eck_profiles.values.links import is_file_name
from eck_profiles.values.media_types import inferred_type

FILE_NAME = cause(
    "source-media-not-a-link",
    Level.WARNING,
    "A media file is given by its name, not by a web address, so it is left out.",
    "Enter the file's web address. If all such files lie under one address, pass --media-base.",
    "--media-base URL",
)
UNLICENSED = cause(
    "source-media-without-rights",
    Level.WARNING,
    "A media file has no rights URI, and is left out so that it does not fall under another's.",
    "Enter the file's rights statement in rightsResource/rightsType, or pass --rights.",
    "--rights URI",
)
WORK_RIGHTS = cause(
    "source-rights-from-work",
    Level.WARNING,
    "The record says nothing of the rights in its media, so the object's statement is used.",
    "Check that it is true of the media too, and enter it in rightsResource/rightsType.",
)

_IIIF_IMAGE_API = "http://iiif.io/api/image"


def add_media(walk: Walk, sets: list[ResourceSet], work_rights: Rights) -> None:
    aggregation = walk.edm.aggregation
    general = _general_statement(walk, sets, work_rights)
    for found in sets:
        _report_unusable(walk, found)
        found.statement = found.statement or general
    sets = _licensed(walk, sets)
    shown = _views(walk, sets)
    thumbnail = _thumbnail(sets, shown[0][1] if shown else None)
    if thumbnail and not (shown or walk.options.shown_at or aggregation.first("edm:isShownAt")):
        shown = [thumbnail]  # all that there is to see
    for index, (file, found) in enumerate(shown):
        aggregation.add("edm:hasView" if index else "edm:isShownBy", _link(walk, file))
        _describe(walk, file, found)
    if thumbnail:
        aggregation.add("edm:object", _link(walk, thumbnail[0]))
        if all(thumbnail[0].url != file.url for file, _ in shown):
            _describe(walk, *thumbnail)
    main = shown[0] if shown else thumbnail
    statements = [main[1].statement] if main else [*(found.statement for found in sets), general]
    if statement := next(filter(None, statements), None):
        aggregation.add("edm:rights", statement)
    if kind := inferred_type(main[0].kind if main else None, walk.options.type):
        walk.edm.cho.properties.setdefault("edm:type", [literal(kind)])


def _report_unusable(walk: Walk, found: ResourceSet) -> None:
    for file in found.files:
        if file.url:
            continue
        if not is_file_name(file.written):
            walk.leave_out(file.written, file.element)
        elif not found.views:  # beside an address, a name is only the museum's master copy
            message = f"{file.written[:200]!r} is not a web address, so the file is left out."
            walk.findings.append(FILE_NAME(message, walk.place(file.element)))


def _general_statement(walk: Walk, sets: list[ResourceSet], work_rights: Rights) -> Value | None:
    """A statement for files without their own: that of a set without files, else the object's."""
    for found in sets:
        if found.statement and not found.files:
            return found.statement
    statement = work_rights.statement()
    if not statement or any(found.rights != Rights() for found in sets):
        return None
    at = walk.place(walk.first["rightsWorkSet"])
    walk.findings.append(WORK_RIGHTS(at=at._replace(line=statement.line)))
    return statement


def _licensed(walk: Walk, sets: list[ResourceSet]) -> list[ResourceSet]:
    """Europeana puts a file without a statement under the main file's, so it cannot go along."""
    unlicensed = [found for found in sets if found.views and not found.statement]
    if not unlicensed or not any(found.views and found.statement for found in sets):
        return sets
    for found in unlicensed:
        if walk.options.rights:
            found.statement = reference(walk.options.rights)
        else:
            message = f"{found.views[0].url} has no rights URI, so it is left out."
            walk.findings.append(UNLICENSED(message, walk.place(found.element)))
    return [found for found in sets if found.statement or not found.views]


def _views(walk: Walk, sets: list[ResourceSet]) -> list[tuple[File, ResourceSet]]:
    """Each file once. The main one leads: of the record's type, then preferred, then first."""
    by_url: dict[str | None, tuple[File, ResourceSet]] = {}
    for found in sets:
        for file in found.views:
            by_url.setdefault(file.url, (file, found))
    wanted = walk.edm.cho.first("edm:type") or walk.options.type

    def rank(view: tuple[File, ResourceSet]) -> tuple[bool, bool]:
        return bool(wanted) and view[0].kind not in (wanted, None), not view[0].preferred

    return sorted(by_url.values(), key=rank)


def _thumbnail(
    sets: list[ResourceSet], main: ResourceSet | None
) -> tuple[File, ResourceSet] | None:
    """A file marked as a thumbnail, the main file's if it has one; else a small picture of it."""
    for found in [main, *sets] if main else sets:
        for file in found.of_use(Use.THUMBNAIL):
            return file, found
    for file in main.of_use(Use.SMALL) if main else ():
        if main and file.kind in ("IMAGE", None):
            return file, main
    return None


def _link(walk: Walk, file: File) -> Value:
    return reference(file.url or "", walk.line(file.element))


def _describe(walk: Walk, file: File, found: ResourceSet) -> None:
    resource = Resource("edm:WebResource", file.url or "")
    properties = resource.properties
    if credits := found.rights.credits + found.rights.words:
        properties["dc:rights"] = list({value.text: value for value in credits}.values())
    if found.statement:
        properties["edm:rights"] = [found.statement]
    if file.mime_type:
        properties["dc:format"] = [literal(file.mime_type)]
    walk.edm.related.append(resource)
    if file.use is not Use.THUMBNAIL or not found.views:
        properties |= {name: values[:] for name, values in found.properties.items() if values}
        _add_iiif(walk, resource, found)


def _add_iiif(walk: Walk, resource: Resource, found: ResourceSet) -> None:
    for file in found.of_use(Use.IIIF_MANIFEST):
        resource.add("dcterms:isReferencedBy", _link(walk, file))
    for file in found.of_use(Use.IIIF_SERVICE)[:1]:
        url = (file.url or "").removesuffix("/info.json")
        resource.add("svcs:has_service", reference(url, walk.line(file.element)))
        if all(other.about != url for other in walk.edm.related):
            properties = {"dcterms:conformsTo": [reference(_IIIF_IMAGE_API)]}
            walk.edm.related.append(Resource("svcs:Service", url, properties))
