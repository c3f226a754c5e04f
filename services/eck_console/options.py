"""Record options as form fields: a set's settings, and the remedies in its report."""

from collections.abc import Mapping
from typing import NamedTuple

from eck_console.texts import later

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
LIDO_IDS: tuple[str, ...] = ("lidoRecID", "recordID", "objectPublishedID", "workID")


class Field(NamedTuple):
    label: str
    help: str = ""
    kind: str = "text"  # an input's type, "lines" for a list, or "boxes" for several choices
    choices: Mapping[str, str] | None = None
    example: str = ""
    required: bool = False


OPTIONS = {
    "rights": Field(
        later("Licence"),
        later("For records that state none. Choose one only if it is true of them all."),
        choices=RIGHTS,
    ),
    "type": Field(later("Kind of media"), later("For records that state none."), choices=_TYPES),
    "data_provider": Field(later("Name of the institution"), later("For records that state none.")),
    "aggregator": Field(later("Aggregator"), later("Who delivers your records to Europeana.")),
    "language": Field(
        later("Language of the objects"), later("For records that state none."), example="de"
    ),
    "shown_at": Field(
        later("Address of an object's page"),
        later("Write {id} where the record's id goes."),
        example="https://museum.example/objects/{id}",
    ),
    "media_base": Field(
        later("Address of the media folder"),
        later("For records that give only a file's name."),
        kind="url",
        example="https://museum.example/images/",
    ),
    "rights_map": Field(
        later("Replaced licences"), later("One on each line, as old=new."), kind="lines"
    ),
    "hide": Field(
        later("Hidden fields"),
        later("Columns or elements that must never be published, one on each line."),
        kind="lines",
    ),
    "id_from": Field(
        later("Take the id from"), later("A field that differs for each object and never changes.")
    ),
    "base_uri": Field(
        later("Start of the identifiers"), later("Europeana makes its own ids from these.")
    ),
    "pid": Field(
        later("Institution in persistent identifiers"),
        later("Gives a persistent identifier to records that have none."),
    ),
    "encoding": Field(
        later("Character set"), later("If accented letters look wrong."), example="windows-1250"
    ),
    "date_order": Field(
        later("Order of dates"),
        later("How to read 03/04/1950."),
        choices={"dmy": later("Day first"), "mdy": later("Month first")},
    ),
    "sheet": Field(later("Sheet"), later("The one that lists the objects, from the next upload.")),
    "lenient": Field(
        later("Tolerate faults in the LIDO"),
        later("They become warnings. Europeana's own rules still apply."),
        kind="checkbox",
    ),
}
GROUPS = {
    later("Filling gaps"): (
        *("rights", "type", "data_provider", "aggregator", "language", "shown_at", "media_base"),
    ),
    later("What is published"): ("hide", "rights_map"),
    later("Identifiers"): ("id_from", "base_uri", "pid"),
    later("Reading files"): ("encoding", "date_order", "sheet", "lenient"),
}


def option_of(flag: str | None) -> str:
    """`--rights-map OLD=NEW` is the option `rights_map`."""
    return (flag or "").removeprefix("--").partition(" ")[0].replace("-", "_")
