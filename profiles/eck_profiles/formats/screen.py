"""Removes what must not be published. Nothing later can see it: no rule, and no stylesheet."""

from shlex import quote
from typing import Any

from eck_profiles.documents.document import WITHHELD, Document, PrivateField
from eck_profiles.formats.base import Format
from eck_profiles.model import Node, Options
from eck_profiles.model.findings import Place, warning_cause

FIELD_WITHHELD = warning_cause(
    "field-withheld",
    "A field is not published, as its label or a mark in the source says that it is private.",
    "Nothing is needed. If the field is meant for the public, pass --publish with its path.",
    "--publish PATH",
)


def screen(kind: Format[Any], document: Document, options: Options) -> None:
    hidden: list[Node] = []
    for path in options.hide:
        found = document.select(path, anywhere=True)
        hidden += found or ()
        document.matches[f"--hide {path}"] = bool(found)
        if fault := kind.hide_fault(document, path, found):
            document.findings.append(fault)
    marked = [
        PrivateField(
            node, "marked as private", document.path_to_hide(node), [*document.leaves(node)]
        )
        for node in kind.withheld(document)
    ]
    private = marked + document.labelled_private()
    if hidden:
        gone = {leaf for node in hidden for leaf in document.leaves(node)}
        private = [field for field in private if not gone.issuperset(field.leaves)]
    withheld = _withheld(document, private, options) if private or options.publish else []
    document.unseen_rights = [
        (document.path_of(leaf), document.text_of(leaf))
        for node in (*hidden, *withheld)
        for leaf in document.leaves(node)
        if document.speaks_of_rights(leaf)
    ]
    document.remove(hidden)
    if withheld:
        document.retract(withheld, WITHHELD)
    kind.prepare(document, options)


def _withheld(document: Document, private: list[PrivateField], options: Options) -> list[Node]:
    """The key is public whatever its label, since the record's address is made of it."""
    at_stake = {leaf for field in private for leaf in field.leaves}
    released: set[Node] = set()
    key_path = options.id_from or options.key_rule
    for path in filter(None, (*options.publish, key_path)):
        found = document.select(path, anywhere=True) or ()
        released |= (named := {leaf for node in found for leaf in document.leaves(node)})
        if path in options.publish:
            document.matches[f"--publish {path}"] = not named.isdisjoint(at_stake)
    withheld: list[Node] = []
    told: set[str] = set()
    for node, reason, path, leaves in private:
        if released.issuperset(list(document.leaves(node)) or leaves):
            document.released += leaves if options.publish and path != key_path else ()
            continue
        withheld += (leaf for leaf in leaves if leaf not in released)
        if path not in told and leaves:
            told.add(path)
            document.findings.append(
                FIELD_WITHHELD(
                    f"{path} is withheld: it is {reason}.",
                    Place(path, document.line_of(node)),
                    fix=f"If it is meant for the public, pass --publish {quote(path)}.",
                )
            )
    return withheld
