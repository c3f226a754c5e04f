"""Each format at two sizes: ten times the records may cost eleven times the time."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pymarc

from benchmarks import records
from benchmarks.harness import Bench, Cost, Row, eck

_OPTIONS = (*records.OPTIONS, "--data-provider", "Harbour Museum", "--jobs", 1)
_HEADINGS = ("Inventory number", "Title", "Maker", "Object name", "Description", "Image")
_DC = ("identifier", "title", "creator", "type", "description", "identifier")
_MARC = ("001", "245a", "100a", "655a", "520a", "856u")
_UNIT = (
    "<c><did><unitid>{}</unitid><unittitle>{}</unittitle><origination>{}</origination>"
    "<physdesc><genreform>{}</genreform></physdesc><abstract>{}</abstract>"
    '<dao href="{}"/></did></c>\n'
)

Objects = Iterable[tuple[str, ...]]


def _objects(count: int) -> Objects:
    for n in range(count):
        text = f"Stoneware with a blue glaze, number {n} of those that were found in the harbour."
        yield f"HM-{n}", f"Jug {n}", f"Potter {n % 500}", "jug", text, f"https://m.example/{n}.jpg"


def _write(path: Path, start: str, parts: Iterable[str], end: str = "") -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(start)
        file.writelines(parts)
        file.write(end)


def _csv(path: Path, objects: Objects) -> None:
    _write(path, ";".join(_HEADINGS) + "\n", (";".join(each) + "\n" for each in objects))


def _xlsx(path: Path, objects: Objects) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (_HEADINGS, *objects):
        sheet.append(row)
    book.save(path)


def _ods(path: Path, objects: Objects) -> None:
    stem = "urn:oasis:names:tc:opendocument:xmlns"
    names = " ".join(f'xmlns:{each}="{stem}:{each}:1.0"' for each in ("office", "table", "text"))
    cell = "<table:table-cell><text:p>{}</text:p></table:table-cell>"
    row = f"<table:table-row>{cell * len(_HEADINGS)}</table:table-row>"
    table = "".join(row.format(*each) for each in (_HEADINGS, *objects))
    with ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        content = (
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="Objects">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>"
        )
        book.writestr("content.xml", content, ZIP_DEFLATED)


def _marc(values: tuple[str, ...]) -> pymarc.Record:
    fields = [pymarc.Field("001", data=values[0])]
    for name, text in zip(_MARC[1:], values[1:], strict=True):
        fields.append(pymarc.Field(name[:3], subfields=[pymarc.Subfield(name[3], text)]))
    return pymarc.Record(fields=fields, leader="00000nkm a2200000 a 4500")


def _iso_2709(path: Path, objects: Objects) -> None:
    path.write_bytes(b"".join(_marc(each).as_marc() for each in objects))


def _marcxml(path: Path, objects: Objects) -> None:
    field = '<datafield tag="{}"><subfield code="{}">{{}}</subfield></datafield>'
    record = '<record><controlfield tag="001">{}</controlfield>'
    record += "".join(field.format(name[:3], name[3]) for name in _MARC[1:]) + "</record>\n"
    _write(path, "<collection>", (record.format(*each) for each in objects), "</collection>")


def _dc(path: Path, objects: Objects) -> None:
    record = "<dc>" + "".join(f"<dc:{name}>{{}}</dc:{name}>" for name in _DC) + "</dc>\n"
    start = '<list xmlns:dc="http://purl.org/dc/elements/1.1/">'
    _write(path, start, (record.format(*each) for each in objects), "</list>")


def _ead(path: Path, objects: Objects) -> None:
    start = "<ead><eadheader><eadid>HM</eadid></eadheader><archdesc>"
    start += "<did><unittitle>Finds</unittitle><dao href='https://m.example/'/></did>"
    start += "<controlaccess><subject>Pottery</subject></controlaccess><dsc>"
    _write(path, start, (_UNIT.format(*each) for each in objects), "</dsc></archdesc></ead>")


_WRITERS: dict[str, Callable[[Path, Objects], None]] = {
    "CSV": _csv,
    "XLSX": _xlsx,
    "ODS": _ods,
    "ISO 2709": _iso_2709,
    "MARCXML": _marcxml,
    "Dublin Core": _dc,
    "EAD": _ead,
}


def rows(bench: Bench) -> Iterator[Row]:
    def convert(path: Path) -> Cost:
        return eck("convert", path, "--out", bench.empty_folder(), *_OPTIONS)

    sizes = {bench.folder / "tenth": bench.count // 10, bench.folder / "whole": bench.count}
    for name, write in _WRITERS.items():
        for path, count in sizes.items():
            write(path, _objects(count))
        small, large = bench.cheapest(*(partial(convert, path) for path in sizes))
        detail = (
            f"{large.cpu:.1f} s; {large.memory:.0f} MB, {large.memory / small.memory:.2f} × "
            f"the memory; {large.output.splitlines()[0]}"
        )
        yield Row(name, large.cpu / small.cpu, "the time for a tenth", 11, detail)
