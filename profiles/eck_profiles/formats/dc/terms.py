"""Dublin Core's terms, by their names in lower case, and the EDM property of each."""

from eck_profiles.model.edm_table import CHO, CLASSES

PROPERTIES = {
    name.partition(":")[2].lower(): name
    for name in CLASSES[CHO].properties
    if name.startswith(("dc:", "dcterms:"))
} | {
    "abstract": "dc:description",
    "bibliographiccitation": "dcterms:isReferencedBy",
    **dict.fromkeys(("license", "accessrights", "rightsholder"), "dc:rights"),
}
