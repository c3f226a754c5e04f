"""The API's words as a curator would say them, with no command line in sight."""

import re

from eck_console.gateway import Json, address
from eck_console.options import OPTIONS, option_of
from eck_console.texts import _, language, later
from eck_console.visit import Visit
from eck_shared.translations import ENGLISH

_FLAG = re.compile(r"(?<![\w/-])--[a-z]+(?:-[a-z]+)*")
_COMMAND_LINE = re.compile(rf"{_FLAG.pattern}|\beck [a-z]+")
_RULE_NUMBERS = re.compile(r"\s*\((?=[^()]*Europeana)[^()]*\b[SP]\d\d?\b[^()]*\)")

_WORDS = {
    "state": {
        "valid": later("Accepted"),
        "error": later("Rejected"),
        "deleted": later("Withdrawn"),
    },
    "change": {"new": later("New"), "changed": later("Changed"), "withdrawn": later("Withdrawn")},
    "level": {"error": later("Error"), "warning": later("Warning"), "note": later("Note")},
    "status": {
        "queued": later("Waiting"),
        "in progress": later("Running"),
        "complete": later("Done"),
        "failed": later("Failed"),
    },
    "action": {
        "Update": later("Checking records"),
        "ReValidate": later("Checking records"),
        "Validate": later("Validation"),
        "Review": later("Checking records"),
        "Amend": later("Correcting records"),
        "Commit": later("Publishing"),
        "Republish": later("Publishing"),
        "Restore": later("Restoring"),
        "Push": later("Sending"),
        "Harvest": later("Harvesting"),
        "Reingest": later("Reading from Europeana"),
        "Curate": later("Curation"),
        "Hook": later("Curation"),
        "MapItems": later("Collection mapping"),
        "MapCommitted": later("Collection mapping"),
        "DataTransformation": later("Conversion"),
        "Preview": later("Preview"),
        "Ingest": later("Checking records"),
        "Supply": later("Checking records"),
        "Run": later("Scheduled run"),
        "Send": later("Alert"),
    },
    "amendment": {
        "add": later("Added"),
        "replace": later("Replaced"),
        "hide": later("Hidden"),
        "reject": later("Rejected"),
        "hold": later("Waiting"),
    },
    "decision": {
        "waiting": later("Waiting"),
        "accepted": later("Accepted"),
        "declined": later("Declined"),
    },
    "source": {
        "record": later("The record itself"),
        "decision": later("Your decision"),
        "default": later("The set's default"),
        "rule": later("A mapping rule"),
        "amendment": later("A correction"),
    },
    "standing": {
        "published": later("Published at Europeana"),
        "missing": later("Not there yet"),
        "lingering": later("Withdrawn, but still there"),
    },
    "deposit": {
        "sent": later("Sent"),
        "failed": later("Failed"),
        "unknown": later("Outcome unknown"),
        "withdrawn": later("Withdrawn"),
        "stranded": later("Cannot be withdrawn"),
        "sending": later("Running"),
        "waiting": later("Waiting"),
    },
    "said": {
        "saved": later("Saved."),
        "applied": later("Done. The records have been checked again."),
        "published": later("Published. Harvesters now get these records."),
        "removed": later("Removed."),
        "queued": later("Added to the queue."),
    },
}
_BUTTONS = {"--yes": later("Yes, go on"), "--full": later("Fetch everything")}
_SUGGESTED = later("ECK has guessed what the columns mean.")


def word(kind: str, code: str, otherwise: str | None = None) -> str:
    known = _WORDS[kind].get(code)
    return _(known) if known else code if otherwise is None else otherwise


def words(kind: str) -> dict[str, str]:
    return {code: _(text) for code, text in _WORDS[kind].items()}


def plain(message: str) -> str:
    """Flags go by the names of their form fields, and Europeana's numbering is left out."""

    def label(flag: re.Match[str]) -> str:
        field = OPTIONS.get(option_of(flag[0]))
        name = field.label if field else _BUTTONS.get(flag[0])
        return f"“{_(name)}”" if name else flag[0]

    if "`eck rules" in message:
        return _SUGGESTED
    return _FLAG.sub(label, _RULE_NUMBERS.sub("", message))


def advice(fix: str) -> str:
    """Without the sentences about flags and commands, for which the console has forms."""
    sentences = re.split(r"(?<=[.!?])\s+(?=[A-ZÀ-Ý])", fix)
    return " ".join(each for each in sentences if not _COMMAND_LINE.search(each))


def reason(message: str, path: str) -> str:
    """What a finding's message says of the path with which it starts."""
    return message.removeprefix(path).strip().removeprefix("is ").capitalize()


def setting(name: str) -> str:
    """`--hide Price` and `rule 3`, by the names that they have in the console."""
    kind, _space, rest = name.partition(" ")
    field = OPTIONS.get(option_of(kind))
    return f"{_(field.label)}: {rest}" if field else _("Mapping, line {n}", n=rest)


async def explanations(visit: Visit) -> dict[str, Json]:
    """The Definition service's entry for each finding code."""
    entries = await visit.gateway.get(address("/Definition/errors", language.get()))
    known = {entry["error"]: entry for entry in entries}
    if language.get() != ENGLISH:  # to tell a message that says more than its explanation
        for entry in await visit.gateway.get("/Definition/errors"):
            known[entry["error"]]["english"] = entry["explanation"]
    known["table-rules-suggested"]["explanation"] = _(_SUGGESTED)
    return known


async def edm_fields(visit: Visit) -> dict[str, Json]:
    """The fields of an object and its aggregation, by names such as `dc:title`."""
    (profile,) = await visit.gateway.get(address("/Definition/profiles", language.get(), "edm"))
    fields = (each for each in profile["fields"] if "." not in each["field"])
    return {each["field"]: each for each in fields if each["field"] != "edm:aggregatedCHO"}
