import pytest

from support.crosswalk import TERMS, codes, convert, described, links, tagged, texts
from support.lido import DESCRIPTION

AAT = "http://vocab.getty.edu/aat/300045685"
OWN = "https://museum.example/terms/jug"


def concept(element, *ids, term="jug", kind=None):
    ids = "".join(f'<conceptID type="URI">{uri}</conceptID>' for uri in ids)
    kind = f' type="{kind}"' if kind else ""
    return f"<{element}{kind}>{ids}<term>{term}</term></{element}>"


def repository(name, kind=None, more=""):
    kind = f' type="{kind}"' if kind else ""
    return (
        f"<repositorySet{kind}><repositoryName><legalBodyName><appellationValue>{name}"
        f"</appellationValue></legalBodyName></repositoryName>{more}</repositorySet>"
    )


def test_every_identifier_is_kept_and_a_published_one_links_to_the_object():
    handle = "https://hdl.handle.net/1234/jug"
    published = f'<objectPublishedID type="URI">{handle}</objectPublishedID>'
    outcome = convert(record_id="77", published_ids=published)
    assert texts(outcome, "dc:identifier") == ["INV obj-1", handle, "77", "obj-1"]
    assert links(outcome, "owl:sameAs") == texts(outcome, "edm:pid") == [handle]
    assert outcome.verdict.persistent_id == handle


def test_a_placeholder_and_a_former_keepers_number_are_not_identifiers():
    former = repository("Old Hall", "former", "<workID>OH 9</workID>")
    outcome = convert(id="/Museum:000000", record_id="77", work_id=None, repositories=former)
    assert texts(outcome, "dc:identifier") == ["77"]


@pytest.mark.parametrize(
    ("pref", "name"),
    [
        ("preferred", "dc:title"),
        (f"{TERMS}lido00169", "dc:title"),
        ("alternate", "dcterms:alternative"),
        (f"{TERMS}lido00170", "dcterms:alternative"),
    ],
)
def test_a_titles_preference_may_be_a_word_or_a_uri(pref, name):
    title = f'<titleSet><appellationValue pref="{pref}">Tulip jug</appellationValue></titleSet>'
    assert "Tulip jug" in texts(convert(titles=title), name)


def test_an_object_with_only_an_alternative_title_goes_by_it():
    title = '<titleSet><appellationValue pref="alternate">Tulip jug</appellationValue></titleSet>'
    assert texts(convert(title="", titles=title), "dc:title") == ["Tulip jug"]


def test_the_languages_of_one_description_stay_apart():
    outcome = convert(
        description=None,
        descriptions="""<objectDescriptionSet type="Condition">
          <descriptiveNoteValue>Chipped.</descriptiveNoteValue>
          <descriptiveNoteValue xml:lang="de">Bestoßen.</descriptiveNoteValue>
          <descriptiveNoteValue>Stable.</descriptiveNoteValue>
          <sourceDescriptiveNote>Survey</sourceDescriptiveNote></objectDescriptionSet>""",
    )
    assert tagged(outcome, "dc:description") == [
        ("Condition: Chipped. Stable. (Survey)", "en"),
        ("Condition: Bestoßen. (Survey)", "de"),
    ]


def test_inscriptions_state_and_edition_follow_the_description():
    outcome = convert(
        inscriptions='<inscriptions type="Mark"><inscriptionTranscription>DELFT'
        "</inscriptionTranscription></inscriptions>",
        state="<displayState>2nd state</displayState><displayEdition>3/50</displayEdition>",
    )
    assert texts(outcome, "dc:description") == [DESCRIPTION, "Mark: DELFT", "2nd state", "3/50"]


@pytest.mark.parametrize(
    ("written", "tag"),
    [("de-AT", "de-AT"), ("de_DE", "de-DE"), ("EN", "en"), ("ger", "de"), ("Deutsch", "de")],
)
def test_language_tags_are_kept_whole_and_mended(written, tag):
    assert tagged(convert("lenient=yes", lang=written), "dc:title") == [("Blue jug", tag)]


def test_a_language_tag_past_mending_is_left_out_with_one_warning():
    outcome = convert("lenient=yes", lang="de / en")
    assert tagged(outcome, "dc:title") == [("Blue jug", None)]
    assert codes(outcome).count("source-language-left-out") == 1
    assert outcome.verdict.accepted


def test_a_text_takes_its_language_from_a_classification_or_the_option():
    assert "edm-language-missing" in codes(convert(type="TEXT"))
    dutch = concept("classification", term="Dutch", kind="Sprache")
    stated = convert("language=fr", type="TEXT", classifications=dutch)
    assert texts(stated, "dc:language") == ["nl"]
    assert texts(stated, "dc:type") == ["jug"]
    assert texts(convert("language=fr", type="TEXT"), "dc:language") == ["fr"]


def test_a_uri_that_europeana_looks_up_is_not_described():
    outcome = convert(classifications=concept("classification", AAT))
    assert links(outcome, "dc:type") == [AAT]
    assert described(outcome, AAT) is None


def test_a_museums_own_concept_is_described_once_with_its_matches():
    outcome = convert(classifications=concept("classification", OWN, AAT) * 2)
    assert links(outcome, "dc:type") == [OWN, AAT]
    assert described(outcome, OWN) == {"skos:prefLabel": ["jug"], "skos:exactMatch": [AAT]}


def test_a_getty_number_becomes_a_uri_only_if_its_source_says_so():
    def number(source):
        return convert(
            classifications=f'<classification><conceptID type="local" source="{source}">'
            "300045685</conceptID></classification>"
        )

    assert links(number("AAT"), "dc:type") == [AAT]
    assert links(number("TMS"), "dc:type") == []


def test_lido_1_1_concepts_are_read():
    outcome = convert(
        classifications=f"""<classification><skos:Concept rdf:about="{OWN}"
            xmlns:skos="http://www.w3.org/2004/02/skos/core#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
          <skos:prefLabel xml:lang="de">Krug</skos:prefLabel>
          <skos:closeMatch rdf:resource="{AAT}"/></skos:Concept></classification>"""
    )
    assert ("Krug", "de") in tagged(outcome, "dc:type")
    assert described(outcome, OWN) == {"skos:prefLabel": ["Krug"], "skos:closeMatch": [AAT]}


def test_a_bare_number_is_shown_with_its_label():
    shown = "".join(
        f'<displayObjectMeasurements lido:label="{label}">{text}</displayObjectMeasurements>'
        for label, text in (("length", "245"), ("width", "95 cm"))
    )
    outcome = convert(measurements=f"<objectMeasurementsSet>{shown}</objectMeasurementsSet>")
    assert texts(outcome, "dcterms:extent") == ["length: 245", "95 cm"]


def test_measurements_do_not_run_together():
    sets = "".join(
        f"<measurementsSet><measurementType>{kind}</measurementType><measurementUnit>cm"
        f"</measurementUnit><measurementValue>{value}</measurementValue></measurementsSet>"
        for kind, value in [("height", 21), ("width", 9), ("depth", "")]
    )
    outcome = convert(
        measurements=f"<objectMeasurementsSet><objectMeasurements>{sets}"
        "<extentMeasurements>body</extentMeasurements></objectMeasurements></objectMeasurementsSet>"
    )
    assert texts(outcome, "dcterms:extent") == ["height: 21 cm (body)", "width: 9 cm (body)"]


def test_the_current_keeper_is_the_location_and_the_others_are_provenance():
    town = (
        "<repositoryLocation><namePlaceSet><appellationValue>Delft</appellationValue>"
        "</namePlaceSet></repositoryLocation>"
    )
    keepers = repository("Old Hall", "former") + repository("Depot")
    outcome = convert(repositories=keepers + repository("Town Museum", f"{TERMS}lido00475", town))
    assert tagged(outcome, "edm:currentLocation") == [("Town Museum, Delft", "en")]
    assert texts(outcome, "dcterms:provenance") == ["Old Hall", "Depot"]


def test_an_untyped_keeper_is_the_location_if_none_is_marked_current():
    outcome = convert(repositories=repository("Old Hall", "former") + repository("Town Museum"))
    assert texts(outcome, "edm:currentLocation") == ["Town Museum"]


def test_every_kind_of_subject_is_kept():
    outcome = convert(
        subjects="""<subjectSet><displaySubject>A harbour in winter</displaySubject><subject>
          <subjectConcept><term>ships</term><term addedSearchTerm="yes">boat</term></subjectConcept>
          <subjectActor><displayActor>Shipwrights' guild</displayActor></subjectActor>
          <subjectDate><date><earliestDate>1650</earliestDate></date></subjectDate>
          <subjectEvent><displayEvent>Great frost</displayEvent></subjectEvent>
          <subjectPlace><displayPlace>Delft</displayPlace></subjectPlace>
          <subjectObject><displayObject>East Gate</displayObject></subjectObject>
        </subject></subjectSet>"""
    )
    assert texts(outcome, "dc:subject") == [
        *("ships", "Shipwrights' guild", "Great frost", "Delft", "East Gate"),
        "A harbour in winter",
    ]
    assert texts(outcome, "dcterms:temporal") == ["1650"]


@pytest.mark.parametrize(
    ("relation", "name", "text"),
    [
        ('<conceptID type="URI">http://purl.org/dc/terms/isPartOf</conceptID>', "isPartOf", "Set"),
        ('<conceptID type="local">P46_is_composed_of</conceptID>', "hasPart", "Set"),
        ("<term>Teil von</term>", "isPartOf", "Set"),
        ("<term>dokumentiert in</term>", "isReferencedBy", "Set"),
        ("<term>pendant of</term>", None, "pendant of: Set"),
    ],
)
def test_a_related_work_keeps_its_relation_and_its_link(relation, name, text):
    page = "https://museum.example/objects/set"
    outcome = convert(
        related_works=f"""<relatedWorkSet><relatedWork><object>
          <objectWebResource>{page}</objectWebResource><objectNote>Set</objectNote></object>
        </relatedWork><relatedWorkRelType>{relation}</relatedWorkRelType></relatedWorkSet>"""
    )
    name = f"dcterms:{name}" if name else "dc:relation"
    assert (texts(outcome, name), links(outcome, name)) == ([text], [page])


def test_the_source_marked_as_data_provider_wins():
    def source(kind, name):
        return (
            f'<recordSource type="{kind}"><legalBodyName><appellationValue>{name}'
            "</appellationValue></legalBodyName></recordSource>"
        )

    others = source("distributor", "Regional Hub") + source("europeana:dataProvider", "Town Museum")
    outcome = convert("aggregator=National Hub", record_rights=others)
    assert texts(outcome, "edm:dataProvider") == ["Town Museum"]
    assert texts(outcome, "edm:intermediateProvider") == ["Regional Hub"]
    assert texts(outcome, "edm:provider") == ["National Hub"]


def test_of_two_record_links_the_page_for_people_is_shown():
    data = (
        '<recordInfoSet><recordInfoLink formatResource="text/xml">https://museum.example/1.xml'
        "</recordInfoLink></recordInfoSet>"
    )
    outcome = convert(record_rights=data)
    assert links(outcome, "edm:isShownAt") == ["https://museum.example/objects/obj-1"]
    assert outcome.verdict.accepted
