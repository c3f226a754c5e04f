import codecs
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eck_profiles.formats.files import encoding
from eck_profiles.intake import Limits, split_file
from eck_profiles.options import RecordOptions
from eck_shared.xml.safexml import parse
from support.lido import NAMESPACE

RDF = '<r:RDF xmlns:r="urn:rdf" xmlns:e="urn:edm"><e:ProvidedCHO/></r:RDF>'


@pytest.fixture(scope="module")
def split(tmp_path_factory):
    path = tmp_path_factory.mktemp("intake") / "upload"

    def split(data, **limits):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return list(split_file(path, "export.xml", RecordOptions(), Limits(**limits)))

    return split


def lido(text):
    return f"<l:lido><l:lidoRecID>{text}</l:lidoRecID></l:lido>"


def wrap(*parts, attributes=""):
    return "\n".join([f'<l:lidoWrap xmlns:l="{NAMESPACE}"{attributes}>', *parts, "</l:lidoWrap>"])


def oai(*parts):
    items = "".join(f"<record><header/><metadata>{part}</metadata></record>\n" for part in parts)
    return f'<OAI-PMH xmlns="urn:oai" xmlns:l="{NAMESPACE}">\n{items}</OAI-PMH>'


def read(records):
    """Each record's text, or its findings' codes, or "?" if it is ill-formed."""

    def one(record):
        try:
            return " ".join(f.code for f in record.findings) or "".join(
                parse(record.data).itertext()
            )
        except SyntaxError:
            return "?"

    return [one(record) for record in records]


@pytest.mark.parametrize(
    "document",
    [
        wrap(lido("a"), lido("b")),
        oai(lido("a"), lido("b")),
        wrap(lido("a"), lido("b")).replace("l:", "").replace("xmlns:l", "xmlns"),
        "<lido><lido><x>a</x></lido ><lido\n><x>b</x></lido\n></lido>",
        "\n<?xml version='1.0'?>" + wrap(lido("a"), lido("b")) + "\r\n\x1a",
        '<!DOCTYPE w [<!-- it\'s ]> --><!ENTITY e "<l:lido>]>">]>' + wrap(lido("a"), lido("b")),
        wrap(lido("a"), f"<!-- {lido('x')} --><?p <l:lido> ?><![CDATA[<l:lido>]]>", lido("b")),
        wrap(lido("a<!--</l:lido>-->"), lido("b<?p <l:lido> ?>"), attributes=' note="a > b/>"'),
    ],
)
def test_records_are_found_in_any_envelope(split, document):
    assert read(split(document)) == ["a", "b"]


def test_a_record_keeps_its_lines_and_gains_the_namespaces_around_it(split):
    document = wrap("", '<l:lido xmlns:x="urn:own"\n>\n<x:a/></l:lido>', attributes='\nxmlns:x="u"')
    (record,) = split(document)
    root = parse(record.data)
    assert (record.format, record.file, record.line) == ("lido", "export.xml", 4)
    assert root.nsmap == {"l": NAMESPACE, "x": "urn:own"}
    assert record.line + root[0].sourceline - 1 == 6


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_are_counted_however_they_end(split, end):
    assert [r.line for r in split(wrap(lido("a"), lido("b")).replace("\n", end))] == [2, 3]


@pytest.mark.parametrize("envelope", [wrap, oai])
@pytest.mark.parametrize(
    "broken",
    [
        lido("Tom & Jerry"),
        lido("<b>"),
        lido("x").removesuffix("</l:lido>"),
        lido("x").removesuffix(">"),
        lido("<![CDATA[x"),
        lido("<!-- x"),
        '<l:lido a="1><x/></l:lido>',
    ],
)
def test_a_broken_record_spoils_no_other(split, envelope, broken):
    later = lido("<![CDATA[b]]><!-- note -->")
    assert read(split(envelope(lido("a"), broken, later, broken))) == ["a", "?", "b", "?"]


@pytest.mark.parametrize(
    ("document", "expected", "line"),
    [
        ("", ["file-empty"], 1),
        ("\ufeff \n", ["file-empty"], 1),
        ("\x01\x02", ["file-format-unknown"], 1),
        (wrap(), ["file-no-records"], 1),
        ("<?xml version='1.0'?>", ["file-no-records"], 1),
        (wrap(lido("a"))[:-13], ["a", "file-truncated"], 3),
        (wrap(lido("a"))[:-5], ["a", "file-truncated"], 3),
        (wrap(lido("a"), lido("b"))[:-25], ["a", "?", "file-truncated"], 3),
        (wrap("<group>", lido("a")), ["a", "file-ill-formed"], 4),
        (wrap("A & B", lido("a")), ["a", "file-ill-formed"], 2),
        (wrap("<!-- x", lido("a"), "<!-- y -->"), ["a", "file-ill-formed"], 2),
        (wrap(lido("a"), lido("b").removeprefix("<l:lido>")), ["a", "file-ill-formed"], 3),
        (wrap(lido("a"), lido("b").replace("l:lido>", "l:ldo>")), ["a", "file-ill-formed"], 3),
        (wrap(lido("a")) + "\n" + wrap(lido("b")), ["a", "b", "file-ill-formed"], 4),
        (wrap(lido("a")) + "\nFatal error", ["a", "file-ill-formed"], 4),
        ('<?xml version="1.0" encoding="base64"?>' + wrap(lido("a")), ["file-encoding"], 1),
    ],
)
def test_a_fault_outside_the_records_names_file_and_line(split, document, expected, line):
    records = split(document)
    assert read(records) == expected
    assert records[-1].format == "unreadable"
    assert records[-1].findings[0].message.startswith(f"export.xml, line {line}: ")


def test_no_cut_through_a_file_goes_unnoticed(split):
    whole = oai(lido("a"), "<!-- c -->", lido("<![CDATA[b]]>"))
    assert all(split(whole[:end])[-1].format == "unreadable" for end in range(len(whole)))


def declared(name, text):
    return f'<?xml version="1.0" encoding="{name}"?>\n' + wrap(lido("plain"), lido(f"\n{text}"))


@pytest.mark.parametrize(
    ("name", "codec", "mark", "text"),
    [
        ("UTF-8", "utf-8", codecs.BOM_UTF8, "Blå 壺"),
        ("ISO-8859-1", "utf-8", codecs.BOM_UTF8, "Blå 壺"),
        ("UTF-16", "utf-8", b"", "Blå 壺"),
        ("UTF-8", "utf-16-le", codecs.BOM_UTF16_LE, "Blå 𝄞"),
        ("UTF-16", "utf-16-be", b"", "Blå 𝄞"),
        ("UTF-32", "utf-32-le", codecs.BOM_UTF32_LE, "Blå 𝄞"),
        ("UTF-32", "utf-32-be", b"", "Blå 𝄞"),
        ("iso-8859-1", "cp1252", b"", "„Fuß“ – 5 €"),
        ("windows-1251", "cp1251", b"", "Кувшин"),
        ("Shift_JIS", "shift_jis", b"", "青い壺"),
    ],
)
def test_any_encoding_becomes_utf8(split, name, codec, mark, text):
    assert read(split(mark + declared(name, text).encode(codec))) == ["plain", f"\n{text}"]


@pytest.mark.parametrize(
    "data",
    [
        declared("UTF-8", "Blå krug").encode("latin-1"),
        declared("ISO-8859-1", "Blå krug").encode(),
        declared("windows-1252", "\x81").encode("latin-1"),
        declared("UTF-16", "\ud800x").encode("utf-16", "surrogatepass"),
    ],
)
def test_bytes_in_another_encoding_reject_just_their_record(split, data):
    records = split(data)
    assert read(records) == ["plain", "file-encoding"]
    assert records[1].findings[0].line == 5
    assert parse(records[1].data) is not None


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_the_envelope_names_the_version(split, version):
    location = f' xmlns:s="urn:xsi" s:schemaLocation="{NAMESPACE} lido-v{version}.xsd"'
    assert split(wrap(lido("a"), attributes=location))[0].version == version


def test_edm_is_a_record_but_an_envelopes_own_rdf_is_not(split):
    other = '<r:RDF xmlns:r="urn:rdf"><r:Description/></r:RDF>'
    assert [r.format for r in split(oai(RDF, other, lido("a")))] == ["edm", "lido"]


def test_edm_with_a_doctype_has_a_finding(split):
    assert read(split(RDF) + split(f"<!DOCTYPE r:RDF>{RDF}")) == ["", "edm-doctype"]


def test_entities_are_not_expanded(split):
    (record,) = split('<!DOCTYPE w [<!ENTITY e "expanded">]>' + wrap(lido("&e;")))
    assert b"expanded" not in record.data


@pytest.mark.parametrize("size", [2000, 900_000])
def test_an_oversized_record_is_refused_and_the_next_is_read(split, size):
    records = split(wrap(lido("x" * size), lido("b")), record=1000)
    assert read(records) == ["limit-exceeded", "b"]
    assert records[1].line == 3


def test_deep_nesting_and_large_files_are_refused(split):
    assert read(split("<a>" * 1000)) == ["limit-exceeded"]
    assert read(split(wrap(lido("a")), upload=10)) == ["limit-exceeded"]


PIECES = [
    lido("å"),
    "<l:lido>",
    "</l:lido>",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "<a b='>'>",
    "</a>",
]


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*PIECES, "\n", "<", "<?", "?>", " " * 300])), st.integers(1, 40))
def test_the_result_does_not_depend_on_where_chunks_end(split, pieces, chunk):
    document = wrap("".join(pieces))
    expected = split(document)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(encoding, "CHUNK", chunk)
        assert split(document) == expected


def test_memory_does_not_grow_with_the_file(tmp_path):
    path = tmp_path / "large.xml"
    path.write_text(wrap(*[lido("x" * 10_000)] * 2000))
    tracemalloc.start()
    count = sum(1 for _ in split_file(path, "large.xml", RecordOptions()))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert count == 2000
    assert peak < path.stat().st_size / 10
