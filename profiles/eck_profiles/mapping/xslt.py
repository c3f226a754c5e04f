"""A user's stylesheet as a mapping: one record in, one `rdf:RDF` out, in a confined process."""

import re
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any

from lxml import etree

from eck_profiles.documents import Document
from eck_profiles.formats.base import UnreadableError
from eck_profiles.formats.edm import reader as edm_reader
from eck_profiles.formats.edm.format import Edm
from eck_profiles.model import EdmRecord, Given, RecordBuilder
from eck_profiles.model.decisions import CONSTANT
from eck_profiles.model.findings import Place, error_cause
from eck_profiles.values.rights import uris_in
from eck_shared.errors import EckError, UnprocessableError
from eck_shared.xml import sandbox

FAILED = error_cause(
    "mapping-xslt-failed",
    "The stylesheet failed on this record, or did not give one rdf:RDF for it.",
    "Mend the stylesheet. It gets one record at a time, and can read no other file.",
)

SECONDS = 10
_KEPT_RUNNING = 4
_MOST_TIMEOUTS = 3  # in a row; then it is given up, or a batch would wait for each record
_DECLARATION = re.compile(r"\A[\ufeff\s]*<\?xml\s[^>]*>")
_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_UNCONDITIONAL = """(//@* | //text())[not(ancestor::xsl:if or ancestor::xsl:choose
    or ancestor::xsl:template[contains(@match, '[')])]"""

_lock = threading.Lock()
_running: OrderedDict[str, "_Stylesheet"] = OrderedDict()


class _Saxon:
    """Unpickles as Saxon's `prepare` function, so that this process never loads Saxon."""

    def __reduce__(self) -> tuple[Callable[[str], object], tuple[str]]:
        return resolve_name, ("eck_profiles.mapping.saxon:transformer",)


class _Stylesheet:
    def __init__(self, text: str) -> None:
        data = _DECLARATION.sub("", text).lstrip("\ufeff").encode()
        try:
            root = sandbox.parse_standalone(data)
        except EckError as error:
            raise UnprocessableError("bad-rules", f"The stylesheet: {error}") from None
        prepare: Any = sandbox.transformer
        version = root.get(f"{_XSL}version") or root.get("version") or "1.0"
        if not version.strip().startswith("1"):
            if not find_spec("saxonche"):
                message = f"XSLT {version} needs Saxon: pip install 'eck-gateway[xslt]'."
                raise UnprocessableError("bad-rules", message)
            prepare = _Saxon()
        self.sandbox: sandbox.Sandbox[[bytes], bytes] = sandbox.Sandbox(
            "The stylesheet", prepare, data, seconds=SECONDS
        )
        self.timeouts = 0

    def __call__(self, document: bytes) -> bytes:
        if self.timeouts >= _MOST_TIMEOUTS:
            message = "The stylesheet is not run, as it went past its time limit again and again."
            raise UnprocessableError("time-limit", message)
        try:
            result = self.sandbox(document)
        except EckError as error:
            self.timeouts += error.code == "time-limit"
            raise
        self.timeouts = 0
        return result


def _stylesheet(text: str) -> _Stylesheet:
    _running[text] = _running.pop(text) if text in _running else _Stylesheet(text)
    if len(_running) > _KEPT_RUNNING:
        _running.popitem(last=False)[1].sandbox.close()
    return _running[text]


def check(text: str) -> None:
    """Raises `UnprocessableError` if the stylesheet cannot be compiled."""
    with _lock:
        _stylesheet(text).sandbox.start()


def convert(text: str, document: Document, builder: RecordBuilder) -> None:
    """The findings point at the record: the user never sees the stylesheet's output."""
    source = document.source
    at = Place(None, source.line)
    try:
        with _lock:
            output = _stylesheet(text)(document.serialize())
        found = list(sandbox.parse_standalone(output.strip() or b"<nothing/>").iter("{*}RDF"))
    except EckError as error:
        raise UnreadableError(FAILED(error.message, at)) from None
    if len(found) != 1:
        message = f"The stylesheet gave {len(found)} rdf:RDF elements, not one."
        raise UnreadableError(FAILED(message, at))
    data = etree.tostring(found[0], encoding="UTF-8", with_tail=False)
    made = Edm().parse(replace(source, data=data), builder.options, verbatim=True)
    try:
        builder.edm = edm_reader.read(made)
    finally:
        builder.findings += (finding._replace(line=source.line) for finding in made.findings)
    builder.locate = lambda name: Place(name, source.line)
    _trace(builder.edm, document, _fixed_statements(text))


@lru_cache(maxsize=_KEPT_RUNNING)
def _fixed_statements(text: str) -> frozenset[str]:
    """The licences that the stylesheet writes out itself, outside any condition."""
    root = sandbox.parse_standalone(_DECLARATION.sub("", text).lstrip("\ufeff").encode())
    found = root.xpath(_UNCONDITIONAL, namespaces={"xsl": _XSL.strip("{}")})
    return frozenset(uri for each in found for uri in uris_in(str(each)))


def _trace(edm: EdmRecord, document: Document, fixed: frozenset[str]) -> None:
    """A stylesheet does not say what it read, so a value is traced by the text that it has."""
    leaves = [(document.text_of(leaf), leaf) for leaf in document.leaves()]
    for resource in (edm.cho, edm.aggregation, *edm.related):
        resource.origins = ()
        for values in resource.properties.values():
            for index, value in enumerate(values):
                whole = " ".join(value.text.split())
                same = [leaf for text, leaf in leaves if text == whole]
                found = same or [leaf for text, leaf in leaves if len(text) > 3 and text in whole]
                found = [CONSTANT] if whole in fixed and not same else found
                values[index] = value._replace(origins=(Given("stylesheet"), *found))
