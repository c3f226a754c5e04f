"""Dublin Core, and records of any format inside OAI-PMH."""

import pytest

from support import lido
from support.crosswalk import codes, finding, links, tagged, texts
from support.exports import BOOK, DC, EAD, marcxml, only, outcomes
from support.lido import CC0

NAMES = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'


def with_(elements):
    return DC.replace("</oai_dc:dc>", f"{elements}</oai_dc:dc>")


def entry(identifier, metadata="", status="", about=""):
    header = f"<header {status}><identifier>{identifier}</identifier></header>"
    return f"<record>{header}<metadata>{metadata}</metadata><about>{about}</about></record>"


def page(*entries):
    start = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>'
    return f"{start}{''.join(entries)}</ListRecords></OAI-PMH>"


def keys(content, *typed):
    return [(each.verdict.format, each.verdict.id) for each in outcomes(content, *typed)]


def test_a_record_alone_is_converted():
    jug = only(DC)

    assert (jug.verdict.id, jug.verdict.accepted) == ("007", True)
    assert tagged(jug, "dc:title") == [("Krug für Öl", "de")]
    assert texts(jug, "dc:creator") == ["Müller, Jörg", "Roe, Ann"]
    assert texts(jug, "edm:type") == ["IMAGE"]
    assert links(jug, "edm:isShownBy") == ["https://museum.example/7.jpg"]


def test_only_a_uri_is_a_licence():
    worded = only(with_("<dc:rights>Free for all</dc:rights>"), defaults=())
    linked = only(with_(f"<dcterms:license>{CC0}</dcterms:license>"), defaults=())

    assert finding(worded, "edm-rights-missing").path == "dc:rights"
    assert (texts(worded, "dc:rights"), links(linked, "edm:rights")) == (["Free for all"], [CC0])


def test_markup_is_dropped_and_unknown_elements_are_named():
    text = "<dc:description><![CDATA[<p>A <b>big</b> jug</p><p>R&amp;D</p>]]></dc:description>"
    jug = only(with_(f'{text}<x:grade xmlns:x="urn:x">4</x:grade>'))

    assert texts(jug, "dc:description") == ["A big jug R&D"]
    assert finding(jug, "dc-element-left-out")[4:] == ("x:grade", 9)


@pytest.mark.parametrize(
    ("around", "element"),
    [
        (f"<export {NAMES}><dc:title>All</dc:title>{{}}</export>", "item"),
        (f"<records {NAMES}>{{}}</records>", "record"),
        (f"<rdf:RDF {RDF} {NAMES}>{{}}</rdf:RDF>", "rdf:Description"),
    ],
)
def test_records_are_found_under_any_name(around, element):
    fields = "<dc:title>Jug</dc:title><dc:identifier>{}</dc:identifier>"
    records = "".join(f"<{element}>{fields.format(key)}</{element}>" for key in "ab")

    assert keys(around.format(records)) == [("dc", "a"), ("dc", "b")]


def test_the_header_gives_the_key_and_deleted_records_are_passed_over():
    harvest = page(
        entry("oai:x:1", DC, about=DC),
        entry("oai:x:2", DC, status='status="deleted"'),
        entry("<![CDATA[oai:x:a&b]]>", DC),
        entry("", DC),
    )

    assert keys(harvest) == [("dc", "oai:x:1"), ("dc", "oai:x:a&b"), ("dc", "007")]
    assert keys(harvest, "id-from=dc:identifier") == [("dc", "007")] * 3


def test_a_page_of_deletions_says_so():
    nothing = only(page(entry("oai:x:1", status='status="deleted"')))

    assert "deleted" in finding(nothing, "file-no-records").message


def test_other_formats_keep_their_own_keys_inside_oai_pmh():
    harvest = page(
        entry("oai:x:1", marcxml(*BOOK)),
        entry("oai:x:2", marcxml(*BOOK[1:])),
        entry("oai:x:3", EAD),
        entry("oai:x:4", lido.record("a"), about=DC),
        entry("oai:x:5", DC),
    )

    expected = ["007", "oai:x:2", "HM-1/A/7", "HM-1/A", "HM-1", "a", "oai:x:5"]
    assert [key for _, key in keys(harvest)] == expected


def test_a_packages_summary_is_a_record_only_if_there_is_no_richer_one():
    package = "<mets><dmdSec>{}</dmdSec><dmdSec>{}</dmdSec></mets>"

    assert keys(package.format(DC, lido.record("a"))) == [("lido", "a")]
    assert keys(package.format(DC, "")) == [("dc", "007")]


@pytest.mark.parametrize("root", ["coreProperties", "xmpmeta"])
def test_the_properties_of_a_document_or_picture_are_no_record(root):
    properties = f"<{root} {NAMES}><dc:title>Covering letter</dc:title></{root}>"

    assert codes(only(properties)) == ["file-no-records"]


def mets(*sections):
    wrapped = "".join(f"<dmdSec><mdWrap><xmlData>{s}</xmlData></mdWrap></dmdSec>" for s in sections)
    return f'<mets xmlns:dc="http://purl.org/dc/elements/1.1/">{wrapped}</mets>'


def test_dublin_core_in_mets_is_a_record_only_where_its_package_holds_no_richer_one():
    one, two = (f"<dc:title>Map</dc:title><dc:identifier>{n}</dc:identifier>" for n in "12")
    packages = [mets(one, lido.record("a")), mets(one, "<dc:title>Key</dc:title>", two)]
    harvest = "".join(f"<record><metadata>{each}</metadata></record>" for each in packages)

    found = outcomes(f"<OAI-PMH><ListRecords>{harvest}</ListRecords></OAI-PMH>")

    assert [each.verdict.id for each in found] == ["a", "1", "2"]


def record(elements):
    return f"<dc {NAMES}><dc:identifier>1</dc:identifier><dc:title>Jug</dc:title>{elements}</dc>"


def test_a_list_of_places_is_split_but_a_point_is_not():
    places = (
        "<dc:coverage>Ghent; Flanders;</dc:coverage><dc:coverage>east=3; north=51</dc:coverage>"
    )
    jug = only(record(f"{places}<dc:publisher>Roe &amp; Doe;</dc:publisher>"))

    assert texts(jug, "dc:coverage") == ["Ghent", "Flanders", "east=3; north=51"]
    assert texts(jug, "dc:publisher") == ["Roe & Doe"]


def test_a_film_that_is_also_called_an_image_is_a_video():
    assert texts(only(record("<dc:type>Image;MovingImage</dc:type>")), "edm:type") == ["VIDEO"]


@pytest.mark.parametrize(
    ("xml", "name", "advice"),
    [
        (page(entry("1", "<mods><titleInfo/></mods>")), "MODS", "Dublin Core"),
        ("<adlibXML><recordList><record/></recordList></adlibXML>", "Adlib", "LIDO"),
        ("<Workbook><Worksheet/></Workbook>", "Excel 2003", ".xlsx"),
    ],
)
def test_xml_that_is_not_read_is_named_with_what_to_send(xml, name, advice):
    found = finding(only(xml), "file-no-records")

    assert name in found.message
    assert advice in found.fix
