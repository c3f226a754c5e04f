"""The rule reference of the docs."""

import re

from eck_definition.texts import SET_MANAGER_CODES, all_codes
from eck_profiles.model.findings import Cause, Level

_OPENING = """\
# Finding codes

<!-- Written by `make texts`. To change a text, edit it where its code is declared. -->

A finding's code never changes. Its own message and fix name the value at fault, and its level may
differ from the usual one below, as under `--lenient`. The [Definition service](definitions.md)
gives this list in four languages.
"""
_SECTIONS = {
    Level.ERROR: "Errors\n\nThe record is not accepted.",
    Level.WARNING: "Warnings\n\nThe record is accepted, but something in it is wrong or lost.",
    Level.NOTE: "Notes\n\nAdvice, such as the way to the next tier.",
}


def rule_reference() -> str:
    causes = [cause for cause in all_codes().values() if cause not in SET_MANAGER_CODES]
    sections = {text: [c for c in causes if c.level is level] for level, text in _SECTIONS.items()}
    sections["The Set Manager's `errorCode`"] = list(SET_MANAGER_CODES)
    return _OPENING + "".join(
        f"\n## {heading}\n\n| Code | Meaning | How to mend it |\n|---|---|---|\n"
        + "".join(map(_row, listed))
        for heading, listed in sections.items()
    )


def _row(cause: Cause) -> str:
    return f"| `{cause.code}` | {_cell(cause.explanation)} | {_cell(cause.fix)} |\n"


def _cell(text: str) -> str:
    return re.sub(r"[\\|<&*`]", r"\\\g<0>", text)
