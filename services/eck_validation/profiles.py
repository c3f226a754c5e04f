"""Validation profiles: a list of checks in either old dialect, an XSD, or a Schematron."""

import re
from dataclasses import dataclass
from importlib import import_module

from lxml import etree

from eck_shared.errors import UnprocessableError
from eck_shared.xml.sandbox import Sandbox
from eck_validation.schemas import schematron, xsd
from eck_validation.schemas.faults import Fault, broken, parse

_STANDARD = b"""<?xml version="1.0" encoding="UTF-8"?>
<!-- Europeana's rules always apply. Add linkPlugin to have links fetched. -->
<Profile>
  <Plugins>
    <string>schemaPlugin</string>
    <string>uriPlugin</string>
  </Plugins>
</Profile>
"""
BUILT_IN = {"lido": _STANDARD, "edm": _STANDARD}

# By the names of plugins, and by the prefixes of the elements that declare them.
_CHECKS = {
    "schema": re.compile(r"(lido|edm)?(schema|xsd)(validat(ion|or))?(plugin)?"),
    "uri": re.compile(r"uri(validat(ion|or))?(plugin)?"),
    "links": re.compile(r"(link|url)(validat(ion|or))?(plugin)?"),
    "europeana": re.compile(r"europeanaplugin"),
}


@dataclass(frozen=True)
class Profile:
    name: str
    strict_schema: bool = True  # False makes faults against the format's own schema warnings
    links: bool = False
    language: str | None = None  # the module of `schemas` that runs `content`
    content: bytes = b""
    seconds: float = 10  # to compile it, and for each record

    @property
    def is_slow(self) -> bool:
        return self.links or self.language is not None

    def sandbox(self) -> Sandbox[[bytes], list[Fault]]:
        checker = import_module(f"eck_validation.schemas.{self.language}").checker
        return Sandbox(f"The profile {self.name!r}", checker, self.content, seconds=self.seconds)


def read_profile(name: str, content: bytes) -> Profile:
    try:
        return _read(name, content)
    except UnprocessableError as error:
        raise UnprocessableError(error.code, f"The profile {name!r}: {error}") from None


def check_profile(name: str, content: bytes) -> None:
    if (profile := read_profile(name, content)).language:
        with profile.sandbox():
            pass


def _read(name: str, content: bytes) -> Profile:
    root = _parse_leniently(content)
    if root.tag == xsd.XS + "schema":
        language = "xsd_1_1" if xsd.is_version_1_1(root) else "xsd"
        return Profile(name, language=language, content=content)
    if root.tag == f"{{{schematron.NAMESPACE}}}schema":
        return Profile(name, language="schematron", content=content)
    if _local_name(root) not in ("beans", "profile"):
        reason = "the root must be Profile, beans, or the schema of an XSD or an ISO Schematron."
        raise broken(root.sourceline, reason)
    checks = {_check_named(plugin, line) for plugin, line in _plugins(root)}
    return Profile(name, strict_schema="schema" in checks, links="links" in checks)


def _parse_leniently(content: bytes) -> etree._Element:
    """The Java client's own profile uses prefixes that it never declares."""
    parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(re.sub(rb"^\s+(?=<\?xml)", b"", content), parser)
    except etree.XMLSyntaxError:
        root = None
    errors = parser.error_log.filter_from_errors()
    is_sound = root is not None and all(error.domain_name == "NAMESPACE" for error in errors)
    return root if root is not None and is_sound else parse(content)


def _plugins(root: etree._Element) -> list[tuple[str, int | None]]:
    """The plugins that the profile lists; one that it declares goes by its kind."""
    elements = list(root.iter(etree.Element))
    kinds = {
        element.get(key): element.prefix or str(element.tag).partition(":")[0]
        for element in elements
        for key in ("name", "id")
        if _local_name(element) == "define" and element.get(key)
    }
    lists = [each for each in elements if "plugins" in (_local_name(each), each.get("name"))]
    if not lists:
        raise broken(root.sourceline, "it has no list of plugins.")
    named = (
        ((entry.get("bean") or entry.get("local") or entry.text or "").strip(), entry.sourceline)
        for entry in lists[0].iterdescendants(etree.Element)
    )
    return [
        (name if _check_of(name) else kinds.get(name, name), line) for name, line in named if name
    ]


def _check_of(plugin: str) -> str | None:
    name = re.sub(r"[-_]", "", plugin).lower()
    return next((check for check, pattern in _CHECKS.items() if pattern.fullmatch(name)), None)


def _check_named(plugin: str, line: int | None) -> str:
    if check := _check_of(plugin):
        return check
    raise broken(line, f"there is no plugin {plugin!r}. Use schemaPlugin, uriPlugin or linkPlugin.")


def _local_name(element: etree._Element) -> str:
    return re.split("[:}]", str(element.tag))[-1].lower()
