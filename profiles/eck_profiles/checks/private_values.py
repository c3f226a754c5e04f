"""Values that look private, in fields whose labels do not say so."""

from collections.abc import Iterator
from shlex import quote

from eck_profiles.documents import Document
from eck_profiles.model import EdmRecord, Node, Value
from eck_profiles.model.findings import Finding, Place, warning_cause
from eck_profiles.values import private

LOOKS_PRIVATE = warning_cause(
    "value-looks-private",
    "A value that is published looks private, such as an e-mail address or a place on a shelf.",
    "If it is private, pass --hide with its path, or hide that one value in the console.",
    "--hide PATH",
)

# Rights may name whom to ask, and numbers are not telephone numbers.
_HARMLESS = ("dc:rights", "dc:identifier", "dcterms:extent", "dcterms:created", "edm:pid")


def private_values(edm: EdmRecord, document: Document, is_published: bool) -> Iterator[Finding]:
    """`is_published` says that the document itself goes out, with fields that the EDM lacks."""
    suspects = {leaf: kind for value, kind in _in_edm(edm) for leaf in _leaves(document, value)}
    if is_published and private.may_have_contact(document.source.data):
        for leaf in document.leaves():
            kind = private.kind_of_contact(document.text_of(leaf))
            if kind and "rights" not in document.path_of(leaf).lower():
                suspects.setdefault(leaf, kind)
    by_path = {
        document.path_to_hide(leaf): (leaf, kind)
        for leaf, kind in suspects.items()
        if leaf not in document.released
    }
    for path, (leaf, kind) in by_path.items():
        yield LOOKS_PRIVATE(
            f"{path} is published, and seems to hold {kind}.",
            Place(path, document.line_of(leaf)),
            fix=f"If it is private, pass --hide {quote(path)}.",
        )


def _in_edm(edm: EdmRecord) -> Iterator[tuple[Value, str]]:
    properties = edm.cho.properties
    texts = [v for name, values in properties.items() if name not in _HARMLESS for v in values]
    if private.kind_of_contact(
        "\n".join([value.text for value in texts if not value.is_reference])
    ):
        for value in texts:
            if not value.is_reference and (kind := private.kind_of_contact(value.text)):
                yield value, kind
    for value in properties.get("dc:description", ()):
        label, colon, _ = value.text[:60].partition(":")
        if colon and (kind := private.kind_of_label(label, of_note=True)):
            yield value, kind
    for value in properties.get("edm:currentLocation", ()):
        places = (each for each in edm.related if each.about == value.text)
        for name in next((each.properties.get("skos:prefLabel", ()) for each in places), [value]):
            if not name.is_reference and private.names_a_shelf(name.text):
                yield name, "a storage place"


def _leaves(document: Document, value: Value) -> list[Node]:
    """Of a value that is made of several, those that look private themselves, if any does."""
    leaves = document.leaves_behind(value.origins)
    texts = [document.text_of(leaf) for leaf in leaves]
    looks = [private.kind_of_contact(text) or private.names_a_shelf(text) for text in texts]
    return [leaf for leaf, is_private in zip(leaves, looks, strict=True) if is_private] or leaves
