"""The rules language, and stylesheets in its place."""

import pytest

from eck_shared.errors import UnprocessableError
from eck_shared.rules_files import rules_text
from support import lido
from support.crosswalk import codes, described, finding, links, options, tagged, texts
from support.exports import BOOK, DC, EAD, delimited, edm_of, marcxml, only, outcomes
from support.lido import CC0

CELLS = {
    "ID": "1",
    "Name": "Tides",
    "Made": "3/5/1902 noon",
    "Years": "1902-1904",
    "Kind": "Map, printed",
    "Tags": "sea; ships",
    "People": "Roe$: Ann$Doe",
    "Empty": "",
}
SHEET = delimited([CELLS.keys(), CELLS.values()])
BY = "http://creativecommons.org/licenses/by/4.0/"


def mapped(rules, content=SHEET):
    return outcomes(content, f"rules={rules}")[0]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("COPY,Name,dc:title", ["Tides"]),
        (" copy , name , dc:title ", ["Tides"]),
        ("COPY,Empty,dc:title", []),
        ("APPEND,Name,(framed),dc:title", ["Tides (framed)"]),
        ("COPY,Name,dc:title\nAPPEND,Years,dc:title", ["Tides 1902-1904"]),
        ("PREPEND,Name,High,dc:title", ["High Tides"]),
        ('PUT,"Acme, Ghent",dc:title\nPUT,a||b,dc:title', ["Acme, Ghent", "a,b"]),
        ("REPLACE,Name,Ti,Si,dc:title\nREPLACE,Name,ti,si,dc:title", ["Sides", "Tides"]),
        ("LIMIT,Name,3,dc:title", ["Tid"]),
        ("SPLIT,Years,-,dc:date;dc:title", ["1904"]),
        ("COMBINE,Name;Empty;Years,dc:title", ["Tides 1902-1904"]),
        ("COMBINE,(,Name;Years,),dc:title", ["Tides (1902-1904)"]),
        ("SKIP,Name\nSPLITTOONE,Tags,;,dc:title", ["sea", "ships"]),
        ("SPLITTOONEINTERSTITIAL,People,$,dc:title", ["Roe, Ann", "Doe"]),
        ("GETDATE,Made,dc:title", ["1902"]),
        ("LIST,Tags,dc:title", ["sea", "ships"]),
        ("TEMPLATE,{Name}[ by {Empty}][ of {Years}],dc:title", ["Tides of 1902-1904"]),
        ("TEMPLATE,{Name} by {Empty},dc:title", []),
        (
            "TABLE,t,{\ntides,Gezeiten\n}\nLOOKUP,Name,t,dc:title\nLOOKUP,ID,t,dc:title",
            ["Gezeiten", "1"],
        ),
        ("TABLE,t,{\n*,other\n}\nLOOKUP,Name,t,dc:title", ["other"]),
        ("EACH,Tags,{\nAPPEND,.,!,dc:title\n}", ["sea !", "ships !"]),
        ("EXTEND\nCLEAR,dc:title\nCOPY,Kind,dc:title", ["Map, printed"]),
        ("TEMPLATE,{Name.__class__},dc:title", []),
    ],
)
def test_each_command(rules, expected):
    assert texts(mapped(rules), "dc:title") == expected


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ('Kind,EQUALS,"Map, printed"', True),
        ("Kind,EQUALS,Map", False),
        ('Empty,EQUALS,""', True),
        ("Kind,NOT EQUAL,Map", True),
        ("Name,NOTEEQUAL,Tides", False),
        ("Kind,CONTAINS,map", False),
        ("Kind,ICONTAINS,map", True),
        ("Kind,ICONTAIN NOT,map", False),
        ("Name,ONE OF,waves;tides", True),
    ],
)
def test_each_comparator(test, holds):
    rules = f"CONDITION,{{\nIF[{test},DO(PUT,yes,dc:title)]\nELSE[PUT,no,dc:title]\n}}"

    assert texts(mapped(rules), "dc:title") == ["yes" if holds else "no"]


def test_conditions_nest():
    rules = """IF[Name,EQUALS,Tides,{
        IF[ID,EQUALS,2,DO(PUT,two,dc:title)]
        ELSE IF[ID,EQUALS,1,DO(PUT,one,dc:title)]
        }]
        ELSE[DO(PUT,other,dc:title)]"""

    assert texts(mapped(rules), "dc:title") == ["one"]


def test_keys_languages_and_entities():
    outcome = mapped("""ID,HM-{ID}
        LANGUAGE,de
        COPY,Name,dc:title
        COPY,Kind,dc:title@en
        AGENT,dc:creator,{
          PUT,Ann Roe,skos:prefLabel
          PUT,1870,rdaGr2:dateOfBirth
          PUT,https://museum.example/roe,rdf:about
        }""")

    assert outcome.verdict.id == "HM-1"
    assert tagged(outcome, "dc:title") == [("Tides", "de"), ("Map, printed", "en")]
    assert links(outcome, "dc:creator") == ["https://museum.example/roe"]
    assert described(outcome, "https://museum.example/roe")["rdaGr2:dateOfBirth"] == ["1870"]


def test_joined_files_have_their_own_rights():
    files = f"Of,Path,Terms\n1,https://m.example/a.jpg,CC BY 4.0\n1,https://m.example/b.jpg,{CC0}\n"
    rules = "JOIN,f,files.csv,ID,Of\nEACH,f,{\nMEDIA,f.Path,{\nCOPY,f.Terms,edm:rights\n}\n}"
    outcome = only({"a.csv": SHEET, "files.csv": files}, f"rules={rules}", defaults=())

    assert links(outcome, "edm:rights") == [BY]
    assert described(outcome, "https://m.example/b.jpg") == {"edm:rights": [CC0]}
    assert "table-join-missing" in codes(mapped(rules), "error")


@pytest.mark.parametrize(
    ("content", "source", "expected"),
    [
        (lido.record("a"), '/lidoRecID@lido:type="local"', ["a"]),
        (lido.record("a"), '/lidoRecID@lido:type="other"', []),
        (lido.record("a"), "/lidoRecID/@lido:type", ["local"]),
        (marcxml(*BOOK), "marc260b", ["Hafenverlag,"]),
        (marcxml(*BOOK), "marc001", ["007"]),
        (DC, "/type", ["StillImage"]),
        (EAD, "/did/unitdate/@normal", ["1950/1952"]),
        (EAD, "/inherited/archdesc/did/unittitle", ["Werft Müller"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_rules_replace_or_extend_the_crosswalk_of_any_format(content, source, expected):
    rule = f"COPY,{source},dc:source"
    alone, added = mapped(rule, content), mapped(f"EXTEND\n{rule}", content)

    assert texts(alone, "dc:source") == texts(added, "dc:source") == expected
    assert (bool(texts(alone, "dc:title")), bool(texts(added, "dc:title"))) == (False, True)


def test_every_bad_line_is_reported_by_number():
    with pytest.raises(UnprocessableError) as refused:
        options("rules=# fine\nCOPPY,a,dc:title\nCOPY,a,dc:titel\n\nLIMIT,a,x,dc:title\nEACH,a,{")

    lines = refused.value.message.splitlines()[1:]
    assert [line.partition(":")[0] for line in lines] == ["Line 2", "Line 3", "Line 5", "Line 6"]
    assert ("COPY?" in lines[0], "dc:title?" in lines[1]) == (True, True)


def test_a_rule_for_a_missing_column_is_reported():
    assert "Nmae" in finding(mapped("COPY,Nmae,dc:title"), "mapping-source-unknown").message


RULES = 'COPY,Name,dc:title\nPUT,"Küste, Nord",dc:subject\nPUT,IMAGE,edm:type\n'


@pytest.mark.parametrize(
    "saved",
    [
        *(
            RULES.replace("\n", "\r\n\r\n").encode(each)
            for each in ("utf-8-sig", "utf-16", "cp1252")
        ),
        "sep=;\nCOPY;Name;dc:title;\n;;;\nPUT;Küste, Nord;dc:subject\nPUT;IMAGE;edm:type".encode(),
        "COPY\tName\tdc:title\nPUT\tKüste, Nord\tdc:subject\nPUT\tIMAGE\tedm:type".encode(),
        RULES.replace('"K', "“K").replace('d"', "d”").encode(),
    ],
    ids=["mark", "utf-16", "windows", "from a spreadsheet", "tabs", "curly quotes"],
)
def test_a_rules_file_is_the_same_however_it_was_saved(saved):
    assert edm_of(SHEET, f"rules={rules_text(saved)}") == edm_of(SHEET, f"rules={RULES}")


def stylesheet(title, version="1.0"):
    return f"""<xsl:stylesheet version="{version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
      xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
      xmlns:dc="http://purl.org/dc/elements/1.1/"
      xmlns:edm="http://www.europeana.eu/schemas/edm/"
      xmlns:ore="http://www.openarchives.org/ore/terms/">
    <xsl:template match="/"><rdf:RDF><edm:ProvidedCHO rdf:about="x">
      <dc:title><xsl:value-of select="{title}"/></dc:title>
      <dc:type>map</dc:type><edm:type>IMAGE</edm:type>
    </edm:ProvidedCHO><ore:Aggregation rdf:about="y"><edm:aggregatedCHO rdf:resource="x"/>
    </ore:Aggregation></rdf:RDF></xsl:template></xsl:stylesheet>"""


@pytest.mark.parametrize(
    ("content", "path", "title"),
    [(SHEET, "row/cell[@name='Name']", "Tides"), (DC, "*/dc:title", "Krug für Öl")],
    ids=["row", "xml"],
)
def test_a_stylesheet_is_a_mapping(content, path, title):
    outcome = mapped(stylesheet(path), content)

    assert (texts(outcome, "dc:title"), codes(outcome, "error")) == ([title], [])
    assert outcome.edm.cho.about == f"urn:eck:record:{outcome.verdict.id}"


def test_xslt_3_runs_on_saxon():
    pytest.importorskip("saxonche")

    assert texts(mapped(stylesheet("upper-case(row/cell[2])", "3.0")), "dc:title") == ["TIDES"]


def test_a_stylesheet_reads_no_file(tmp_path):
    (tmp_path / "own.xml").write_text("<a>kept in</a>")
    outcome = mapped(stylesheet(f"document('{(tmp_path / 'own.xml').as_uri()}')"))

    assert (codes(outcome, "error"), outcome.edm) == (["mapping-xslt-failed"], None)
