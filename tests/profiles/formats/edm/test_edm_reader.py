"""Other people's EDM is read as Metis reads it."""

import pytest

from eck_profiles.model.findings import Level
from support.edm import CC0, FILE, PAGE, codes, link, outcome, record, resource, text


def test_the_key_is_the_objects_identifier():
    verdict = outcome(record()).verdict
    assert (verdict.id, verdict.accepted, verdict.schema_valid) == ("#jug", True, True)


def test_wrong_order_is_a_warning_and_is_put_right():
    result = outcome(record(more=link("owl:sameAs", PAGE)))

    assert (result.verdict.accepted, result.verdict.schema_valid) == (True, False)
    assert codes(result.verdict, Level.WARNING) == ["edm-order"]
    assert outcome(result.render("edm")).verdict.schema_valid


@pytest.mark.parametrize(
    ("xml", "schema_valid"),
    [
        (record(more=text("dc:colour", "gone")), False),
        (record(more="gone"), False),
        (record(related=resource("edm:Event", "#gone")), False),
        (record(rights=link("edm:rights", CC0) + text("dcterms:modified", "gone")), True),
        (record().replace("<rdf:RDF", '<rdf:RDF xml:base="http://gone.example/"'), False),
    ],
    ids=["property", "text", "class", "valid property", "attribute of the root"],
)
def test_what_metis_drops_is_a_warning_and_is_not_published(xml, schema_valid):
    result = outcome(xml)

    assert (result.verdict.accepted, result.verdict.schema_valid) == (True, schema_valid)
    assert codes(result.verdict, Level.WARNING) == ["edm-dropped"]
    assert b"gone" not in result.render("edm")


def test_attributes_are_written_back():
    note = '<dc:source edm:wasGeneratedBy="Person" edm:confidenceLevel="0.5">a</dc:source>'
    assert note.encode() in outcome(record(more=note)).render("edm")


def test_brackets_in_a_query_are_accepted_and_escaped_wherever_they_stand():
    uri = f"{FILE}?size[w]=9"
    xml = record(shown_by=link("edm:isShownBy", uri), related=resource("edm:WebResource", uri))
    result = outcome(xml)

    assert result.verdict.accepted
    assert result.render("edm").count(b"?size%5Bw%5D=9") == 2


def test_options_fill_what_the_file_lacks_but_it_stays_invalid():
    xml = record(type="", rights="")
    assert codes(outcome(xml, lenient=True).verdict) == ["edm-type-missing", "edm-rights-missing"]

    verdict = outcome(xml, type="IMAGE", rights=CC0).verdict
    assert (verdict.accepted, verdict.schema_valid) == (True, False)


def test_a_record_without_an_object_says_only_that():
    xml = record().replace("edm:ProvidedCHO", "edm:PhysicalThing")
    assert codes(outcome(xml).verdict) == ["edm-missing"]


def test_naming_the_institution_mends_the_lack_of_both_providers():
    verdict = outcome(record(provider="", data_provider="")).verdict
    assert codes(verdict) == ["edm-data-provider-missing"]
    assert outcome(record(provider="", data_provider=""), data_provider="Museum").verdict.accepted


@pytest.mark.parametrize(
    "path",
    [
        "edm:currentLocation",
        "currentlocation",
        "edm:ProvidedCHO/edm:currentLocation",
        "rdf:RDF/ProvidedCHO/e:currentLocation",
        'edm:currentLocation[@rdf:resource="http://museum.example/a"]',
    ],
)
def test_a_hidden_property_goes_with_all_that_only_it_linked_to(path):
    store = resource("edm:Place", "#vault-1", link("dcterms:isPartOf", "#vault"))
    town = resource("edm:Place", "#delft", text("skos:prefLabel", "Delft"))
    xml = record(
        more=link("dcterms:spatial", "#delft") + link("edm:currentLocation", "#vault-1"),
        related=store + resource("edm:Place", "#vault", link("dcterms:isPartOf", "#delft")) + town,
    )
    result = outcome(xml, hide=(path,))

    assert result.verdict.accepted
    assert b"vault" not in result.render("edm")
    assert b"Delft" in result.render("edm")


def test_hiding_a_property_spares_its_namesake_in_another_vocabulary():
    result = outcome(record(more=text("dc:rights", "Ask the donor")), hide=("dc:rights",))
    assert result.verdict.accepted
    assert b"donor" not in result.render("edm")


def test_a_wrong_datatype_is_a_warning_and_is_put_right():
    width = '<ebucore:width rdf:datatype="http://www.w3.org/2001/XMLSchema#int">8</ebucore:width>'
    result = outcome(record(related=resource("edm:WebResource", FILE, width)))

    assert codes(result.verdict, Level.WARNING) == ["edm-datatype-corrected"]
    assert width.replace("#int", "#integer").encode() in result.render("edm")


def test_an_object_without_an_identifier_is_told_so_once():
    xml = record().replace(' rdf:about="#jug"', "")
    assert codes(outcome(xml).verdict) == ["record-id-missing"]


def test_ill_formed_edm_is_a_finding():
    verdict = outcome(record(more="<dc:source>R&D</dc:source>")).verdict
    assert (codes(verdict), verdict.findings[0].line) == (["record-not-well-formed"], 6)


NUMBERED = record(more=text("dc:identifier", " K 7 "))


@pytest.mark.parametrize(
    "field", ["dc:identifier", "identifier", "DC.Identifier", "edm:ProvidedCHO/dc:identifier"]
)
def test_another_key_gives_the_object_its_address(field):
    result = outcome(NUMBERED, id_from=field, base_uri="urn:jugs:")

    assert (result.verdict.id, result.verdict.accepted) == ("K 7", True)
    assert result.edm.cho.about == "urn:jugs:K%207"
    assert result.edm.aggregation.first("edm:aggregatedCHO") == "urn:jugs:K%207"


def test_an_object_that_was_named_by_its_page_still_links_to_it():
    xml = NUMBERED.replace('"#jug"', f'"{PAGE}"')
    assert outcome(xml, id_from="dc:identifier").edm.aggregation.first("edm:isShownAt") == PAGE


@pytest.mark.parametrize(("xml", "hide"), [(record(), ()), (NUMBERED, ("dc:identifier",))])
def test_a_record_without_the_chosen_key_is_rejected(xml, hide):
    verdict = outcome(xml, id_from="dc:identifier", hide=hide).verdict
    errors = [finding.message for finding in verdict.findings if finding.level is Level.ERROR]
    assert (verdict.id, errors) == (None, ["The record has no id: dc:identifier is empty."])


@pytest.mark.parametrize(
    ("field", "warnings"), [("rdf:about", []), ("recordID", ["edm-id-from-ignored"])]
)
def test_a_field_of_another_format_leaves_the_key_and_says_so(field, warnings):
    verdict = outcome(record(), id_from=field).verdict
    assert (verdict.id, verdict.about, codes(verdict, Level.WARNING)) == ("#jug", "#jug", warnings)
