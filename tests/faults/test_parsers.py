"""Damaged input to the parsers that we wrote. ECK_FUZZ_EXAMPLES multiplies the examples."""

import os
import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oaipmh.error import BadResumptionTokenError

from eck_profiles.values import pid
from eck_sets.oai.arguments import ListQuery, read_token
from eck_sets.oai.feed import Identifier, read_identifier
from eck_shared.errors import BadInputError, UnprocessableError
from support import edm, exports
from support.lido import record, wrap
from support.zips import zipped

fuzzing = settings(max_examples=20 * int(os.environ.get("ECK_FUZZ_EXAMPLES") or 3))

MANUAL = (Path(__file__).parents[2] / "docs/reference/rules.md").read_text()
RULES = re.findall(r"```text\n(.*?)```", MANUAL, re.DOTALL)
FILES = {
    "lido": wrap(record("a"), record("b")),
    "edm": edm.record(),
    "dc": exports.DC,
    "ead": exports.EAD,
    "marcxml": exports.marcxml(*exports.BOOK),
    "iso2709": exports.marc(*exports.BOOK).as_marc() * 2,
    "csv": exports.delimited(),
    "xlsx": exports.workbook(objects=exports.ROWS),
    "zip": zipped({"a.xml": record("a"), "b.csv": exports.delimited()}),
}
SIGNS = [*(bytes([sign]) for sign in b"<>&\"'/,;{}[]@:=$.\n\0\x1d\x1e\x1f\xff09 "), b"<![CDATA["]


@st.composite
def damaged(draw, whole):
    data = bytearray(whole.encode() if isinstance(whole, str) else whole)
    for _ in range(draw(st.integers(1, 4))):
        at, other = (draw(st.integers(0, len(data))) for _ in range(2))
        new = st.sampled_from(SIGNS) | st.binary(max_size=3) | st.just(data[other : other + 40])
        data[at : at + draw(st.sampled_from([0, 1, 1, 5, 60]))] = draw(new)
    return bytes(data)


@pytest.mark.parametrize("kind", FILES)
@fuzzing
@given(data=st.data())
def test_a_damaged_file_gives_records_or_says_why_not(kind, data):
    found = exports.outcomes(data.draw(damaged(FILES[kind])))

    assert found
    for outcome in found:
        assert not outcome.verdict.accepted or outcome.render("edm").startswith(b"<rdf:RDF")


@pytest.mark.parametrize("kind", ["csv", "lido", "marcxml"])
@fuzzing
@given(rules=st.sampled_from(RULES).flatmap(damaged))
def test_damaged_rules_run_or_are_refused(kind, rules):
    with suppress(BadInputError, UnprocessableError):
        assert exports.outcomes(FILES[kind], f"rules={rules.decode('latin-1')}")


@fuzzing
@given(damaged(ListQuery("edm", "jugs", "2026-01-01", None, 1, 2, 3, 4).token()))
def test_only_a_token_that_was_issued_is_read(token):
    with suppress(BadResumptionTokenError):
        assert read_token(token.decode("latin-1")).cursor == 3


@fuzzing
@given(st.text("ab_~-/ é%\n"))
def test_what_reads_as_a_pid_is_the_pid_of_its_parts(text):
    parts = pid.look_up(text)

    assert parts is None or pid.generate(parts) == text


@fuzzing
@given(st.text(min_size=1))
def test_any_key_comes_back_from_its_oai_identifier(key):
    identifier = Identifier("eck.local", "museum", "jugs", key.replace("\0", "0"))

    assert read_identifier(str(identifier)) == identifier
