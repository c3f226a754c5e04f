"""The table of record options.

Each is declared once, here. Its flag, request parameter, stored setting, OpenAPI entry and field
in the console all derive from its entry.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from eck_profiles.model import option_checks as checks


def later(text: str) -> str:
    """Marks a text that the console translates."""
    return text


GAPS, PUBLISHED = later("Filling gaps"), later("What is published")
IDENTIFIERS, READING = later("Identifiers"), later("Reading files")
GROUPS = (GAPS, PUBLISHED, IDENTIFIERS, READING)


class Option(NamedTuple):
    metavar: str | None  # what stands after the flag; None for a switch
    label: str
    help: str
    group: str | None  # its heading in the console's settings, if it is there
    check: Callable[[str], object] = str  # raises ValueError with what to write instead
    example: str = ""
    choices: Mapping[str, str] | None = None  # for a form to offer, each with its label
    repeatable: bool = False

    @property
    def description(self) -> str:
        example = f" For example: {self.example}" if self.example else ""
        return f"{self.label}. {self.help}{' Repeatable.' * self.repeatable}{example}"


def _option(*args: Any, **details: Any) -> Any:
    option = Option(*args, **details)
    default = () if option.repeatable else None if option.metavar else False
    return field(default=default, metadata={"option": option})


class Join(NamedTuple):
    """A JOIN rule."""

    alias: str
    table: str
    ours: str
    theirs: str


_CC, _RS = "http://creativecommons.org", "http://rightsstatements.org/vocab"
RIGHTS = {
    f"{_CC}/publicdomain/mark/1.0/": later("Public domain: no copyright applies"),
    f"{_CC}/publicdomain/zero/1.0/": later("CC0: all rights are waived"),
    **{
        f"{_CC}/licenses/{name}/4.0/": f"CC {name.upper()} 4.0"
        for name in ("by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd")
    },
    f"{_RS}/InC/1.0/": later("In copyright"),
    f"{_RS}/InC-EDU/1.0/": later("In copyright: educational use permitted"),
    f"{_RS}/InC-OW-EU/1.0/": later("In copyright: EU orphan work"),
    f"{_RS}/NoC-NC/1.0/": later("No copyright: non-commercial use only"),
    f"{_RS}/NoC-OKLR/1.0/": later("No copyright: other legal restrictions"),
    f"{_RS}/CNE/1.0/": later("Copyright not evaluated"),
}
_TYPES = {
    "IMAGE": later("Image"),
    "TEXT": later("Text"),
    "SOUND": later("Sound"),
    "VIDEO": later("Video"),
    "3D": "3D",
}


@dataclass(frozen=True, slots=True)
class Options(ABC):
    """What formats read. `eck_profiles.options.RecordOptions` makes one from what a user typed."""

    id_from: str | None = _option(
        "FIELD",
        later("Take the id from"),
        later("A field that differs for each object and never changes."),
        IDENTIFIERS,
        example="recordID",
    )
    rights: str | None = _option(
        "URI",
        later("Licence"),
        later("For records that state none. Choose one only if it is true of them all."),
        GAPS,
        checks.statement,
        f"{_RS}/InC/1.0/",
        RIGHTS,
    )
    rights_map: tuple[tuple[str, str], ...] = _option(
        "OLD=NEW",
        later("Replaced licences"),
        later("A wording or statement, then =, then its licence. In a wording, * is any text."),
        PUBLISHED,
        checks.rights_pair,
        f"gemeinfrei={_CC}/publicdomain/mark/1.0/",
        repeatable=True,
    )
    type: str | None = _option(
        "|".join(_TYPES),
        later("Kind of media"),
        later("For records that state none."),
        GAPS,
        checks.edm_type,
        choices=_TYPES,
    )
    language: str | None = _option(
        "CODE",
        later("Language of the objects"),
        later("For records that state none."),
        GAPS,
        checks.language,
        "de",
    )
    data_provider: str | None = _option(
        "NAME", later("Name of the institution"), later("For records that state none."), GAPS
    )
    shown_at: str | None = _option(
        "URL",
        later("Address of an object's page"),
        later("Write {id} where the record's id goes."),
        GAPS,
        checks.shown_at,
        "https://museum.example/objects/{id}",
    )
    media_base: str | None = _option(
        "URL",
        later("Address of the media folder"),
        later("For records that give only a file's name."),
        GAPS,
        checks.media_base,
        "https://museum.example/images/",
    )
    aggregator: str | None = _option(
        "NAME", later("Aggregator"), later("Who delivers your records to Europeana."), GAPS
    )
    base_uri: str | None = _option(
        "URI",
        later("Start of the identifiers"),
        later("Europeana makes its own ids from these."),
        IDENTIFIERS,
        checks.base_uri,
    )
    pid: str | None = _option(
        "INSTITUTION",
        later("Institution in persistent identifiers"),
        later("Gives a persistent identifier to records that have none."),
        IDENTIFIERS,
    )
    lenient: bool = _option(
        None,
        later("Tolerate faults in the LIDO"),
        later("They become warnings. Europeana's own rules still apply."),
        READING,
        checks.switch,
    )
    hide: tuple[str, ...] = _option(
        "PATH",
        later("Hidden fields"),
        later("Columns or elements that must never be published."),
        PUBLISHED,
        example="repositoryLocation",
        repeatable=True,
    )
    encoding: str | None = _option(
        "NAME",
        later("Character set"),
        later("If accented letters look wrong."),
        READING,
        checks.encoding,
        "windows-1250",
    )
    date_order: str | None = _option(
        "dmy|mdy",
        later("Order of dates"),
        later("How to read 03/04/1950."),
        READING,
        checks.date_order,
        choices={"dmy": later("Day first"), "mdy": later("Month first")},
    )
    sheet: str | None = _option(
        "NAME",
        later("Sheet"),
        later("The one that lists the objects, from the next upload."),
        READING,
    )
    rules: str | None = _option(
        "FILE", "Mapping rules", "Or an XSLT stylesheet. A request carries their text.", None
    )
    mapping: str | None = _option(
        "NAME", "Saved mapping", "Rules on the server; NAME@3 stays with version 3.", None
    )
    publish: tuple[str, ...] = _option(
        "PATH",
        later("Released fields"),
        later("Fields that ECK withholds as private, but that are meant for the public."),
        PUBLISHED,
        example="Price",
        repeatable=True,
    )

    @property
    def code_page(self) -> str | None:
        """`encoding`, unless that names a character set that only MARC files have."""
        return None if self.encoding in checks.MARC_CHARSETS else self.encoding

    @property
    @abstractmethod
    def key_rule(self) -> str | None:
        """The source or template in the ID line of `rules`."""

    @property
    @abstractmethod
    def joins(self) -> list[Join]:
        """The JOIN lines of `rules`."""


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Options)}
