"""Private fields leave every output, and a setting that does nothing says so."""

import random
import shlex

import pytest

from eck_profiles.batch.driver import Batch, Conversion
from eck_profiles.formats.lido.schema.xsd import compiled
from eck_profiles.model.amendments import Amendment
from eck_profiles.pipeline import TARGETS, process
from eck_profiles.reports.fields import trace
from eck_profiles.reports.unmatched import unmatched
from eck_profiles.values.private import kind_of_label
from eck_shared.xml import safexml
from support import lido
from support.crosswalk import codes, finding, options, prefixed, texts
from support.exports import BOOK, DC, DEFAULTS, EAD, SECRET, marcxml, outcomes
from support.planting import DEFAULTS as CLOSED
from support.planting import FOLDERS, parsed, planted, real_records


def note(text, label="type='insurance value'"):
    inner = f"<descriptiveNoteValue>{text}</descriptiveNoteValue>"
    return prefixed(f"<objectDescriptionSet {label}>{inner}</objectDescriptionSet>")


def keeper(kind, place):
    return prefixed(
        f'<repositorySet type="{kind}"><workID>K 7</workID><repositoryLocation>{place}'
        "</repositoryLocation></repositorySet>"
    )


def named(text, label=""):
    return f"<namePlaceSet><appellationValue{label}>{text}</appellationValue></namePlaceSet>"


def labels(listed):
    return [" ".join(each.split()) for each in listed.split(",")]


def shown_in(outcome):
    assert codes(outcome, "error") == []
    return [target for target in TARGETS if SECRET.encode() in outcome.render(target)]


NEAREST = "The nearest name is 'dcterms:provenance'."
ROOM = named(SECRET, ' lido:label="SubSite"')
PRIVATE = {
    "lido note": lido.record(descriptions=note(SECRET)),
    "lido keeper": lido.record(repositories=keeper("Depot", named(SECRET))),
    "lido room": lido.record(repositories=keeper("former", f"<partOfPlace>{ROOM}</partOfPlace>")),
    "lido type": lido.record(descriptions=note(SECRET, 'type="https://m.example/t#purchasePrice"')),
    "lido measurement": lido.record(
        measurements=prefixed(
            "<objectMeasurementsSet><objectMeasurements><measurementsSet>"
            "<measurementType>Insured</measurementType><measurementUnit>EUR</measurementUnit>"
            f"<measurementValue>{SECRET}</measurementValue></measurementsSet></objectMeasurements>"
            "</objectMeasurementsSet>"
        )
    ),
    "lido event": lido.record(
        events=prefixed(
            f"<eventSet><event><eventType><term>Valuation</term></eventType><eventName>"
            f"<appellationValue>{SECRET}</appellationValue></eventName></event></eventSet>"
        )
    ),
    "csv": f"ID,Title,Object name,Image,Verzekerde waarde\n1,Jug,jug,https://m.example/1.jpg,{SECRET}\n",
    "dc": DC.replace("<dcterms:provenance>", '<dcterms:provenance type="Kaufpreis">'),
    "marc": marcxml(*(line.replace("561  ", "561 0") for line in BOOK)),
    "ead mark": EAD.replace("<custodhist>", '<custodhist audience="internal">'),
    "ead head": EAD.replace("History", "Internal notes:"),
}


@pytest.mark.parametrize("name", PRIVATE)
def test_a_private_field_is_withheld_until_the_advice_is_followed(name):
    withheld = outcomes(PRIVATE[name])[0]
    advice = finding(withheld, "field-withheld").fix
    path = shlex.split(advice.partition("--publish")[2].rstrip("."))[0]

    released = outcomes(PRIVATE[name], f"publish={path}")[0]

    assert shown_in(withheld) == []
    assert "withheld" in [use.removed for use in trace(withheld.document, withheld.edm)]
    compiled("1.1").assertValid(safexml.parse(withheld.render("lido")))
    assert "lido" in shown_in(released)
    assert "field-withheld" not in codes(released)


def test_hiding_outranks_releasing():
    assert shown_in(outcomes(PRIVATE["marc"], "publish=561", "hide=5XX")[0]) == []


@pytest.mark.parametrize(
    ("name", "path"),
    [("csv", "Verzekerde waarde"), ("marc", "marc561a"), ("ead mark", "/custodhist")],
)
def test_rules_do_not_see_what_is_withheld(name, path):
    assert shown_in(outcomes(PRIVATE[name], f"rules=EXTEND\nCOPY,{path},dc:source")[0]) == []


def test_an_inventory_number_outlives_the_storage_place_beside_it():
    assert "K 7" in texts(outcomes(PRIVATE["lido keeper"])[0], "dc:identifier")


def test_the_key_stays_whatever_its_heading():
    (row,) = outcomes("Storage number,Title\n7,Jug\n", "id-from=Storage number")

    assert (row.verdict.id, "field-withheld" in codes(row)) == ("7", False)


@pytest.mark.parametrize(
    "label",
    labels("""
        insuranceValue, INSURED_VALUE, Purchase price, Shelf location, Donor's address, Staff
        notes, Versicherungswert, Schätzwert, Lagerort, Anschrift des Leihgebers, Interne
        Bemerkung, Valeur d'assurance, Prix d'achat, Adresse du prêteur, Notes internes,
        Taxatiewaarde, Standplaats, Interne opmerkingen, Valore assicurativo, Prezzo, Indirizzo
        del donatore, Note interne, Tasación, Precio de compra, Dirección del donante, Valor do
        seguro, Preço, Försäkringsvärde, Inköpspris, Magasinsplacering, Forsikringsværdi,
        Købspris, Oppbevaringssted, Vakuutusarvo, Säilytyspaikka, Ostohinta, Wycena, Miejsce
        przechowywania, Pojistná hodnota, Interní poznámka"""),
)
def test_private_labels(label):
    assert kind_of_label(label)


@pytest.mark.parametrize(
    "label",
    labels("""
        Title, Provenance, Face value, Nennwert, Internal diameter, Internal ID, Storage medium,
        Magazine, Archiefbewaarplaats, Shelfmark, Evaluation, Preisträger, Émail, Regalia,
        Private collection, Address, Donor, Location, Arrangement, Dépôt légal, International
        title, Phonograph"""),
)
def test_labels_that_only_resemble_private_ones(label):
    assert not kind_of_label(label, of_note=True)


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("Lent by A. Roe, roe@mail.example", True),
        ("Call +44 20 7946 0958 first", True),
        ("Tel. 030 123456", True),
        ("Insurance value: 45,000", True),
        ("Sold in 1921 for the price of 4,500 guineas; 1921-04-03, no. 1921.345.1-12", False),
        ("See https://social.example/@museum", False),
    ],
)
def test_a_value_that_looks_private_is_published_with_a_warning_that_hides_it(text, warned):
    export = lido.record(description=text)

    (outcome,) = outcomes(export)

    assert text in texts(outcome, "dc:description")
    assert ("value-looks-private" in codes(outcome, "warning")) == warned
    for advice in [
        each.fix for each in outcome.verdict.findings if each.code == "value-looks-private"
    ]:
        path = shlex.split(advice.partition("--hide")[2].rstrip("."))[0]
        assert texts(outcomes(export, f"hide={path}")[0], "dc:description") == []


def test_a_shelf_in_a_location_and_an_address_in_a_field_that_only_the_lido_has():
    title = "<titleSet><appellationValue>Pot</appellationValue><sourceAppellation>roe@mail.example"
    export = lido.record(
        repositories=keeper("current", named("Room 12, shelf B3")).replace(
            "<lido:workID>",
            prefixed(
                "<repositoryName><legalBodyName><appellationValue>Museum"
                "</appellationValue></legalBodyName></repositoryName><workID>"
            ),
        ),
        titles=prefixed(f"{title}</sourceAppellation></titleSet>"),
    )

    found = [
        each for each in outcomes(export)[0].verdict.findings if each.code == "value-looks-private"
    ]

    assert [each.path.split("/")[-2:] for each in found] == [
        *(["namePlaceSet", "appellationValue"], ["titleSet", "sourceAppellation"]),
    ]


def pinned(source, amendment):
    outcome = process(source)
    return amendment.pinned(outcome.edm, outcome.document.paths_behind)


def sources(*exports):
    return [outcomes(export)[0].document.source for export in exports]


def test_a_hidden_value_stays_hidden_whatever_it_becomes_and_its_neighbours_stay():
    def export(public, remark):
        return lido.record(description=public, descriptions=note(remark, 'type="remark"'))

    before, after = sources(
        export("A jug", "Worth 5,000"), export("A blue jug", f"Now in {SECRET}")
    )
    hiding = pinned(before, Amendment("hide", "dc.description", old="remark: Worth 5,000"))

    outcome = process(after, amendments=[hiding])

    assert shown_in(outcome) == []
    assert texts(outcome, "dc:description") == ["A blue jug"]
    assert "amendment-value-changed" in codes(outcome, "note")


def test_a_hidden_item_that_the_museum_removes_takes_no_other_with_it():
    before, after = sources(DC, DC.replace("Müller, Jörg; ", ""))
    hiding = pinned(before, Amendment("hide", "dc.creator", old="Müller, Jörg"))

    assert texts(process(after, amendments=[hiding]), "dc:creator") == ["Roe, Ann"]


def test_an_amendment_of_the_first_release_follows_a_change_of_figures():
    (after,) = sources(DC)

    outcome = process(
        after,
        options(*DEFAULTS),
        amendments=[Amendment("hide", "dcterms.provenance", old="Vault 12")],
    )

    assert shown_in(outcome) == []


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        (
            "hide=provenence",
            f"--hide 'provenence' matches nothing in any record. {NEAREST}",
        ),
        ("publish=dc:title", "--publish 'dc:title' names no field that is withheld."),
        (f"rights-map=Ask ous={lido.CC0}", "The nearest name is 'Ask us'."),
        (
            "rules=EXTEND\nCOPY,/provenence,dc:source",
            f"Line 2 of the rules reads '/provenence', which no record has. {NEAREST}",
        ),
        (
            "rules=EXTEND\nIF[/type,EQUALS,Text,DO(PUT,x,dc:type)]",
            "Line 2 of the rules tests /type for 'Text', which holds for no record.",
        ),
        ("hide=dc.rights", None),
        (f"rights-map=Ask *={lido.CC0}", None),
        ("rules=EXTEND\nCOPY,/rights,dc:source", None),
    ],
)
def test_a_setting_that_matches_nothing_in_a_whole_run_is_reported_once(tmp_path, setting, said):
    asking = DC.replace("007", "008").replace(
        "</oai_dc:dc>", "<dc:rights>Ask us</dc:rights></oai_dc:dc>"
    )
    (tmp_path / "in.xml").write_text(f"<list>{asking}{DC}</list>")
    typed = options(*DEFAULTS, setting)

    judged = Batch([(tmp_path, "export")], typed).run(Conversion(typed))

    found = [
        f.message
        for each in judged
        for f in each.verdict.findings
        if f.code == "setting-matches-nothing"
    ]
    assert [message.endswith(said) for message in found] == ([True] if said else [])


def test_the_nearest_name_may_be_an_element_that_only_holds_fields():
    fields = ['keeper/place@type="a/b"/room/name', "Artist/Maker"]

    room, artist = unmatched({"--hide rooom": False, "--hide Artst/Makr": False}, fields, ())

    assert room.message.endswith("""is 'keeper/place@type="a/b"/room'.""")
    assert artist.message.endswith("is 'Artist/Maker'.")


WORD = "zqxplanted"
COPY_ALL = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
  xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:edm="http://www.europeana.eu/schemas/edm/"><xsl:template match="/"><rdf:RDF>
  <edm:ProvidedCHO rdf:about="#a"><xsl:for-each select="//text() | //@*"><dc:description>
  <xsl:value-of select="."/></dc:description></xsl:for-each></edm:ProvidedCHO></rdf:RDF>
</xsl:template></xsl:stylesheet>"""


def spellings(document, leaf):
    """As the field report, a finding, a rule and the console show the field."""
    path = document.path_of(leaf)
    last = path.rpartition("/")[2]
    found = {path, path.upper(), document.path_to_hide(leaf)}
    if not isinstance(leaf, tuple) or document.columns:
        found.add(document.place(leaf).path)
    if last.startswith(("dc:", "dcterms:", "edm:")):
        found |= {last, last.replace(":", ".", 1)}
    return sorted(found | ({"marc" + path.replace("$", "")} if "$" in path else set()))


@pytest.mark.parametrize("name", FOLDERS)
def test_a_word_planted_in_a_hidden_field_of_a_real_record_is_in_no_output(corpus, name):
    chance, seen = random.Random(14), 0
    for source in real_records(corpus, name, chance, each=3):
        document = parsed(source)
        leaf = chance.choice(list(document.leaves()))
        names, path = spellings(document, leaf), document.path_of(leaf)
        record = planted(document, {leaf: WORD})
        for mapping in (
            "",
            f'EXTEND\nCOPY,"{path.replace(chr(34), chr(34) * 2)}",dc:source',
            COPY_ALL,
        ):
            typed = (*CLOSED, f"rules={mapping}")
            seen += WORD in published(process(record, options(*typed)))
            for spelt in names:
                amendments = chance.choice([[], [Amendment("replace", "dc.title", "Mended")]])
                outcome = process(record, options(*typed, f"hide={spelt}"), amendments=amendments)
                assert "record-failed" not in codes(outcome), outcome.verdict.findings
                assert WORD not in published(outcome), (source.file, source.line, spelt, mapping)
    assert seen >= 8


def published(outcome):
    rendered = [outcome.render(target).decode() for target in TARGETS] if outcome.edm else []
    listed = [use.samples for use in trace(outcome.document, outcome.edm)]
    return f"{rendered} {listed} {outcome.verdict.to_json()}".lower()
