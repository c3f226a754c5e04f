"""Reads a mapping file, in JSON or XML."""

import json
import unicodedata
from dataclasses import dataclass
from typing import Any

from lxml import etree
from marshmallow import EXCLUDE, Schema, ValidationError, fields, validate

from eck_shared import charsets
from eck_shared.errors import UnprocessableError
from eck_shared.xml import safexml

_LISTS = ("metadata_fields", "source_collections", "mapping_records", "target_collections")


@dataclass(frozen=True)
class MappingFile:
    primary: str | None
    secondary: str | None
    sources: list[str]
    targets: dict[str, list[str]]  # handles by the value that leads to them


class _Text(fields.String):
    """Department numbers are often written without quotes."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        text = str(value) if type(value) is int else value
        return super()._deserialize(text, *args, **kwargs).strip()


class _Lenient(Schema):
    class Meta:
        unknown = EXCLUDE  # names and notes are for people


class _Id(_Lenient):
    type = _Text(validate=lambda text: validate.OneOf(("handle", "uuid"))(text.lower()))
    value = _Text(required=True, validate=validate.Length(min=1))


class _Collection(_Lenient):
    id = fields.Nested(_Id, required=True)


class _Field(_Lenient):
    field_type = _Text(
        required=True, validate=lambda text: validate.OneOf(("primary", "secondary"))(text.lower())
    )
    field_identifier = _Text(
        required=True, validate=validate.Regexp(r"\w+\.\S", error="Not like dc.type.")
    )


class _Rule(_Lenient):
    metadata_value = _Text(required=True)
    target_collections = fields.List(fields.Nested(_Collection), required=True)


class _Mapfile(_Lenient):
    metadata_fields = fields.List(
        fields.Nested(_Field), required=True, validate=validate.Length(1, 2)
    )
    source_collections = fields.List(fields.Nested(_Collection), load_default=list, allow_none=True)
    mapping_records = fields.List(fields.Nested(_Rule), required=True)


class _File(_Lenient):
    mapfile = fields.Nested(_Mapfile, required=True)


def comparable(value: str) -> str:
    """Values that look the same are the same, however their spaces and accents are encoded."""
    return unicodedata.normalize("NFC", " ".join(value.split()))


def read_mapping_file(content: bytes, name: str) -> MappingFile:
    try:
        mapfile = _File().load(_parsed(content))["mapfile"]
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise _malformed(name, f"line {line} is not {error.encoding}, as the rest is") from error
    except (ValueError, RecursionError, etree.XMLSyntaxError) as error:
        raise _malformed(name, str(error)) from error
    except ValidationError as error:
        raise _malformed(name, _first_fault(error.messages)) from error
    named = {
        each["field_type"].lower(): each["field_identifier"] for each in mapfile["metadata_fields"]
    }
    if len(named) < len(mapfile["metadata_fields"]):
        raise _malformed(name, "metadata_fields has the same field_type twice")
    targets: dict[str, list[str]] = {}
    for rule in mapfile["mapping_records"]:
        value = comparable(rule["metadata_value"])
        targets.setdefault(value, []).extend(_handles(rule["target_collections"]))
    sources = _handles(mapfile["source_collections"] or ())
    return MappingFile(named.get("primary"), named.get("secondary"), sources, targets)


def _parsed(content: bytes) -> Any:
    codec, certain = charsets.detect(content, [content])
    text = content.decode(codec).lstrip("\ufeff \t\r\n")
    if not text:
        raise ValueError("it is empty")
    if text.startswith("<?xml") and not charsets.marked(content):  # it declares its own encoding
        return _as_json(safexml.parse(content.lstrip()))
    if not certain and codec != charsets.WESTERN:
        raise ValueError("its encoding cannot be told, so save it as UTF-8")
    if text.startswith("<"):
        undeclared = text.partition("?>")[2] if text.startswith("<?xml") else text
        return _as_json(safexml.parse(undeclared.encode()))
    return json.loads(text)


def _as_json(root: etree._Element) -> dict[str, Any]:
    def value(element: etree._Element) -> Any:
        children = list(element.iterchildren("*"))
        if etree.QName(element).localname in _LISTS:
            return [value(child) for child in children]
        return {etree.QName(c).localname: value(c) for c in children} or element.text or ""

    return {etree.QName(root).localname: value(root)}


def _handles(collections: Any) -> list[str]:
    return [collection["id"]["value"] for collection in collections]


def _first_fault(messages: Any, path: str = "") -> str:
    if not isinstance(messages, dict):
        return f"{path.lstrip('.') or 'the file'}: {messages[0]}"
    key, inner = next(iter(messages.items()))
    step = f"[{key + 1}]" if isinstance(key, int) else "" if key == "_schema" else f".{key}"
    return _first_fault(inner, path + step)


def _malformed(name: str, reason: str) -> UnprocessableError:
    message = f"The mapping file {name} is malformed: {reason.rstrip('.')}."
    return UnprocessableError("bad-mapping-file", message)
