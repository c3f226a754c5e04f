"""One invented object as each kind of export, and a way to run a file through ECK."""

import csv
import io
import tempfile
from pathlib import Path

import openpyxl
import pymarc

from eck_profiles.intake import split_paths
from eck_profiles.pipeline import process
from support.crosswalk import codes, options
from support.lido import CC0

DEFAULTS = (f"rights={CC0}", "data-provider=Harbour Museum", "shown-at=https://museum.example/{id}")
SECRET = "Vault 7"

ROWS = [
    [
        "Inventory number",
        "Title",
        "Object name",
        "Maker",
        "Date",
        "Height (cm)",
        "Image",
        "Description",
    ],
    [
        "007",
        "Krug für Öl",
        "jug",
        "Müller, Jörg",
        "1950-04-23",
        "12.5",
        "https://museum.example/7.jpg",
        'A "big" jug;\nchipped',
    ],
    [
        "008",
        "Café sign",
        "sign",
        "Roe, Ann; Doe, Jo",
        "1902-11-30",
        "80",
        "https://museum.example/8.jpg",
        "Enamel, in blue",
    ],
]

DC = f"""<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">
  <dc:identifier>007</dc:identifier>
  <dc:identifier>https://museum.example/7.jpg</dc:identifier>
  <dc:title xml:lang="de">Krug für Öl</dc:title>
  <dc:creator>Müller, Jörg; Roe, Ann</dc:creator>
  <dc:type>StillImage</dc:type>
  <dcterms:provenance>{SECRET}</dcterms:provenance>
</oai_dc:dc>"""

EAD = f"""<ead>
<eadheader><eadid>HM-1</eadid><profiledesc><langusage><language langcode="ger"/></langusage>
</profiledesc></eadheader>
<archdesc level="fonds"><did><unittitle>Werft Müller</unittitle>
  <origination><persname>Müller, Jörg</persname></origination>
  <repository><corpname>Harbour Archive</corpname></repository>
  <langmaterial><language langcode="ger"/></langmaterial></did>
<dsc><c01 level="series"><did><unitid>A</unitid><unittitle>Pläne</unittitle></did>
  <c02 level="item"><did><unitid>7</unitid><unittitle>Krug für Öl</unittitle>
    <unitdate normal="1950/1952">um 1950</unitdate><dao href="https://museum.example/7.jpg"/></did>
    <custodhist><head>History</head><p>{SECRET}</p></custodhist></c02>
</c01></dsc></archdesc></ead>"""

BOOK = (
    "001 007",
    "008 " + "500101s1950    gw ".ljust(35) + "ger d",
    "100 1 $aMüller, Jörg,$d1900-1970.",
    "245 10$aKrug für Öl :$beine Geschichte /$cJörg Müller.",
    "260   $aBremen :$bHafenverlag,$c1950.",
    f"561   $a{SECRET}",
    "650  0$aPottery$zGermany.",
    "856 40$uhttps://museum.example/7.pdf",
)


def marc(*lines, leader="00000nam a2200000 a 4500"):
    """Fields as `245 10$aTitle`."""
    record = pymarc.Record(leader=leader, force_utf8=True)
    for line in lines:
        tag, text = line[:3], line[4:]
        subfields = [pymarc.Subfield(part[0], part[1:]) for part in text.split("$")[1:]]
        indicators = pymarc.Indicators(*text[:2].ljust(2))
        record.add_field(pymarc.Field(tag, indicators, subfields, text if tag < "010" else None))
    return record


def marcxml(*lines, **leader):
    return pymarc.record_to_xml(marc(*lines, **leader), namespace=True).decode()


def delimited(rows=ROWS, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def outcomes(content, *typed, defaults=DEFAULTS):
    """Of one file, whose name says nothing, or of a dictionary of files."""
    chosen = options(*defaults, *typed)
    with tempfile.TemporaryDirectory() as folder:
        for name, data in (content if isinstance(content, dict) else {"export": content}).items():
            Path(folder, name).write_bytes(data.encode() if isinstance(data, str) else data)
        found = [process(source, chosen) for source in split_paths([folder], chosen)]
    assert not [each.verdict.findings for each in found if "record-failed" in codes(each)]
    return found


def only(content, *typed, **keywords):
    (outcome,) = outcomes(content, *typed, **keywords)
    return outcome


def edm_of(content, *typed):
    found = outcomes(content, *typed)
    assert [codes(each, "error") for each in found] == [[]] * len(found)
    return [each.render("edm").decode() for each in found]
