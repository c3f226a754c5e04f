from functools import partial

import pytest

from eck_shared.errors import UnprocessableError
from eck_shared.xml.sandbox import Sandbox, parse_standalone, transformer


def stylesheet(body, top=""):
    return f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
      xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">{top}
      <xsl:output method="text"/><xsl:param name="word"/>
      <xsl:template match="/">{body}</xsl:template></xsl:stylesheet>""".encode()


def recursion(calls, argument):
    call = f"""<xsl:call-template name="again"><xsl:with-param name="n" select="$n + 1"/>
      <xsl:with-param name="text" select="{argument}"/></xsl:call-template>"""
    top = f"""<xsl:template name="again"><xsl:param name="n" select="0"/>
      <xsl:param name="text" select="'x'"/><xsl:if test="$n &lt; 60">{call * calls}</xsl:if>
      </xsl:template>"""
    return stylesheet('<xsl:if test="bad"><xsl:call-template name="again"/></xsl:if>done', top)


def test_one_child_serves_many_documents():
    xslt = stylesheet('<xsl:value-of select="concat(., $word)"/>')
    with Sandbox("The template", transformer, xslt) as transform:
        results = [transform(b"<a>%d</a>" % n, word="'\"é") for n in range(3)]
    assert results == [f"{n}'\"é".encode() for n in range(3)]


def test_memory_is_limited():
    with Sandbox("The template", partial, bytearray, megabytes=100) as allocate:
        with pytest.raises(UnprocessableError, match="more than 100 MB"):
            allocate(200 << 20)
        assert allocate(1) == b"\0"


@pytest.mark.parametrize(
    ("xslt", "limits", "said"),
    [
        (recursion(2, "$text"), {"seconds": 0.3}, "stopped after 0.3 s"),
        # libxslt reports some failed allocations as a variable that it cannot evaluate.
        (recursion(1, "concat($text, $text)"), {"megabytes": 100}, "100 MB|variable 'text'"),
    ],
    ids=["time", "memory"],
)
def test_a_limit_ends_one_call_and_the_next_one_works(xslt, limits, said):
    with Sandbox("The template", transformer, xslt, **limits) as transform:
        with pytest.raises(UnprocessableError, match=said):
            transform(b"<bad/>")
        assert transform(b"<good/>") == b"done"


@pytest.mark.parametrize(
    ("body", "top"),
    [
        ("<xsl:copy-of select=\"document('{folder}/other.xsl')\"/>", ""),
        ('<exsl:document href="{folder}/written.txt">x</exsl:document>', ""),
        ("", '<xsl:import href="{folder}/other.xsl"/>'),
        ("", '<xsl:include href="{folder}/other.xsl"/>'),
    ],
)
def test_a_stylesheet_neither_reads_nor_writes_files(tmp_path, body, top):
    (tmp_path / "other.xsl").write_bytes(stylesheet("other"))
    xslt = stylesheet(body.format(folder=tmp_path), top.format(folder=tmp_path))
    with pytest.raises(UnprocessableError), Sandbox("It", transformer, xslt) as transform:
        transform(b"<a/>")
    assert [path.name for path in tmp_path.iterdir()] == ["other.xsl"]


def test_an_entity_cannot_name_a_file(tmp_path):
    (tmp_path / "note.txt").write_text("private")
    doctype = f'<!DOCTYPE x [<!ENTITY note SYSTEM "{tmp_path}/note.txt">]>'.encode()
    with pytest.raises(UnprocessableError, match="not well-formed"):
        Sandbox("It", transformer, doctype + stylesheet("&note;")).start()


def test_a_schema_cannot_import_another():
    schema = b"""<schema xmlns="http://www.w3.org/2001/XMLSchema">
      <import namespace="urn:x" schemaLocation="other.xsd"/></schema>"""
    with pytest.raises(UnprocessableError, match=r"line 2 refers to 'other\.xsd'"):
        Sandbox("The schema", parse_standalone, schema).start()


def test_the_child_cannot_open_a_file_by_any_means(tmp_path):
    (tmp_path / "note.txt").write_text("private")
    with pytest.raises(UnprocessableError, match="Too many open files"):
        Sandbox("It", open, str(tmp_path / "note.txt")).start()
