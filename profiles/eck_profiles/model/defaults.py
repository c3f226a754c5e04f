"""The record options, applied to the EDM of any format. They fill gaps and override nothing."""

from collections.abc import Sequence

from eck_profiles.model.decisions import DEFAULT, decided, is_decided
from eck_profiles.model.edm import EdmRecord, Given, Node, Resource, Value, literal, reference
from eck_profiles.model.options import Options
from eck_profiles.values import pid
from eck_profiles.values.links import is_file_name, page_url, under_base
from eck_profiles.values.media_types import inferred_type

MEDIA_PROPERTIES = ("edm:isShownBy", "edm:hasView", "edm:object")


def apply_options(edm: EdmRecord, key: str | None, options: Options) -> None:
    """With no option given, nothing changes."""
    cho, aggregation = edm.cho, edm.aggregation
    if options.rights_map:
        _map_rights(edm, options)
    if options.media_base:
        _resolve_file_names(edm, options.media_base)
    _fill(cho, "edm:type", options, "type")
    _fill(cho, "dc:language", options, "language")
    _fill(aggregation, "edm:dataProvider", options, "data_provider")
    _fill(aggregation, "edm:provider", options, "aggregator")
    if options.data_provider:
        _default_provider(aggregation)
    if options.rights and not aggregation.states("edm:rights"):
        aggregation.properties["edm:rights"] = default_rights(options)
    if options.shown_at and key and not aggregation.states("edm:isShownAt"):
        url = page_url(options.shown_at, key)
        aggregation.properties["edm:isShownAt"] = (
            [reference(url, Given("option", "shown_at"), *edm.key_origins)] if url else []
        )


def default_rights(options: Options) -> list[Value]:
    """What `--rights` gives a record or a file that has no statement."""
    return [reference(options.rights, DEFAULT)] if options.rights else []


def complete(edm: EdmRecord, about: str) -> None:
    """Give EDM that ECK made its identifiers and its provider."""
    edm.cho.about = about
    name_aggregation(edm, f"{about}/aggregation")
    _default_provider(edm.aggregation)


def name_aggregation(edm: EdmRecord, about: str) -> None:
    edm.aggregation.about = about
    link = reference(edm.cho.about, Given("option", "base_uri"))
    edm.aggregation.properties["edm:aggregatedCHO"] = [link]


def give_pid(edm: EdmRecord, key: str, institution: str) -> str:
    """From the key, since an inventory number may be missing, shared or changed."""
    made = pid.generate(pid.Parts(institution, "object", key))
    edm.cho.properties["edm:pid"] = [literal(made, None, Given("option", "pid"))]
    return made


def _fill(resource: Resource, name: str, options: Options, option: str) -> None:
    if (text := getattr(options, option)) and not resource.states(name):
        resource.properties[name] = [literal(text, None, Given("option", option))]


def _default_provider(aggregation: Resource) -> None:
    if not aggregation.states("edm:provider") and aggregation.states("edm:dataProvider"):
        aggregation.properties["edm:provider"] = aggregation.properties["edm:dataProvider"][:1]


def _map_rights(edm: EdmRecord, options: Options) -> None:
    for resource in (edm.aggregation, *edm.related):
        values = resource.properties.get("edm:rights", [])
        values[:] = [
            value if is_decided(value) else decided(value, options) or value for value in values
        ]


def _resolve_file_names(edm: EdmRecord, base: str) -> None:
    urls: dict[str, str] = {}
    for name in MEDIA_PROPERTIES:
        values = edm.aggregation.properties.get(name, [])
        for index, value in enumerate(values):
            if is_file_name(value.text) and (url := under_base(base, value.text)):
                urls[value.text] = url
                values[index] = reference(url, *value.origins, Given("option", "media_base"))
    for resource in edm.related:
        if resource.kind == "edm:WebResource":
            resource.about = urls.get(resource.about, resource.about)


def infer_type(
    edm: EdmRecord, of_file: str | None, origins: Sequence[Node], options: Options
) -> None:
    """Give a record that states no `edm:type` that of its main file, or of `--type`."""
    if (kind := inferred_type(of_file, options.type)) and "edm:type" not in edm.cho.properties:
        given = origins if kind == of_file else [Given("option", "type")]
        edm.cho.properties["edm:type"] = [literal(kind, None, *given)]
