"""Which of a record's files Europeana shows, and under which rights statement."""

from eck_profiles.formats.lido.administration import Rights
from eck_profiles.formats.lido.elements import leave_out
from eck_profiles.formats.lido.files import File, ResourceSet, Use
from eck_profiles.model import Node, RecordBuilder, Resource, Value, literal, reference
from eck_profiles.model.builder import FILE_NAME
from eck_profiles.model.defaults import default_rights, infer_type
from eck_profiles.model.findings import warning_cause
from eck_profiles.model.licences import UNLICENSED
from eck_profiles.values.links import is_file_name

WORK_RIGHTS = warning_cause(
    "source-rights-from-work",
    "The record says nothing of the rights in its media, so the object's statement is used.",
    "Check that it is true of the media too, and enter it in rightsResource/rightsType.",
)

_IIIF_IMAGE_API = "http://iiif.io/api/image"


def add_media(builder: RecordBuilder, sets: list[ResourceSet], work_rights: Rights) -> None:
    aggregation = builder.edm.aggregation
    general = _general_statement(builder, sets, work_rights)
    for found in sets:
        _report_unusable(builder, found)
        found.statement = found.statement or general
    builder.rights_words += [
        word for found in sets if not found.views for word in found.rights.words
    ]
    sets = _licensed(builder, sets)
    shown = _views(builder, sets)
    thumbnail = _thumbnail(sets, shown[0][1] if shown else None)
    if thumbnail and not (shown or builder.options.shown_at or aggregation.first("edm:isShownAt")):
        shown = [thumbnail]  # all that there is to see
    for index, (file, found) in enumerate(shown):
        aggregation.add("edm:hasView" if index else "edm:isShownBy", _link(builder, file))
        _describe(builder, file, found)
    if thumbnail:
        aggregation.add("edm:object", _link(builder, thumbnail[0]))
        if all(thumbnail[0].url != file.url for file, _ in shown):
            _describe(builder, *thumbnail)
    main = shown[0] if shown else thumbnail
    statements = [main[1].statement] if main else [*(found.statement for found in sets), general]
    if statement := next(filter(None, statements), None):
        aggregation.add("edm:rights", statement)
    if main:
        infer_type(builder.edm, main[0].kind, [main[0].element], builder.options)


def _report_unusable(builder: RecordBuilder, found: ResourceSet) -> None:
    for file in found.files:
        if file.url:
            continue
        if not is_file_name(file.written):
            leave_out(builder, file.written, file.element)
        elif not found.views:  # beside an address, a name is only the museum's master copy
            message = f"{file.written[:200]!r} is not a web address, so the file is left out."
            builder.findings.append(FILE_NAME(message, builder.source.place(file.element)))


def _general_statement(
    builder: RecordBuilder, sets: list[ResourceSet], work_rights: Rights
) -> Value | None:
    """A statement for files without their own: that of a set without files, else the object's."""
    for found in sets:
        if found.statement and not found.files:
            return found.statement
    statement = work_rights.statement()
    if not statement or any(found.rights != Rights() for found in sets):
        return None
    rights_type: Node = statement.origins[0]
    at = builder.source.place(rights_type.getparent())
    builder.findings.append(WORK_RIGHTS(at=at._replace(line=builder.source.line_of(rights_type))))
    return statement


def _licensed(builder: RecordBuilder, sets: list[ResourceSet]) -> list[ResourceSet]:
    """Europeana puts a file without a statement under the main file's, so it cannot go along."""
    unlicensed = [found for found in sets if found.views and not found.statement]
    if not unlicensed or not any(found.views and found.statement for found in sets):
        return sets
    for found in unlicensed:
        if builder.options.rights:
            found.statement = default_rights(builder.options)[0]
        else:
            message = f"{found.views[0].url} has no rights URI, so it is left out."
            builder.findings.append(UNLICENSED(message, builder.source.place(found.element)))
    return [found for found in sets if found.statement or not found.views]


def _views(builder: RecordBuilder, sets: list[ResourceSet]) -> list[tuple[File, ResourceSet]]:
    """Each file once. The main one leads: of the record's type, then preferred, then first."""
    by_url: dict[str | None, tuple[File, ResourceSet]] = {}
    for found in sets:
        for file in found.views:
            by_url.setdefault(file.url, (file, found))
    wanted = builder.edm.cho.first("edm:type") or builder.options.type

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


def _link(builder: RecordBuilder, file: File) -> Value:
    return reference(file.url or "", file.element)


def _describe(builder: RecordBuilder, file: File, found: ResourceSet) -> None:
    resource = Resource("edm:WebResource", file.url or "")
    properties = resource.properties
    if credits := found.rights.credits + found.rights.words:
        properties["dc:rights"] = list({value.text: value for value in credits}.values())
    if found.statement:
        properties["edm:rights"] = [found.statement]
    if file.mime_type:
        properties["dc:format"] = [literal(file.mime_type, None, file.element)]
    builder.edm.related.append(resource)
    if file.use is not Use.THUMBNAIL or not found.views:
        properties |= {name: values[:] for name, values in found.properties.items() if values}
        _add_iiif(builder, resource, found)


def _add_iiif(builder: RecordBuilder, resource: Resource, found: ResourceSet) -> None:
    for file in found.of_use(Use.IIIF_MANIFEST):
        resource.add("dcterms:isReferencedBy", _link(builder, file))
    for file in found.of_use(Use.IIIF_SERVICE)[:1]:
        url = (file.url or "").removesuffix("/info.json")
        resource.add("svcs:has_service", reference(url, file.element))
        if all(other.about != url for other in builder.edm.related):
            properties = {"dcterms:conformsTo": [reference(_IIIF_IMAGE_API, file.element)]}
            builder.edm.related.append(Resource("svcs:Service", url, properties))
