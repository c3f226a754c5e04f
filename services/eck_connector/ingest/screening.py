"""An entity as a search shows it: its descriptions without what is hidden or withheld."""

from collections.abc import Sequence
from dataclasses import replace

from eck_connector.ingest.description import source_of
from eck_connector.markup import as_text, root_of
from eck_connector.model import DESCRIPTIVE, SOURCE, Entity, Records
from eck_profiles.documents.xml import XmlDocument
from eck_profiles.model import Options, SourceRecord
from eck_profiles.model.amendments import Amendment
from eck_profiles.pipeline import process


def screened(entity: Entity, options: Options, amendments: Sequence[Amendment]) -> Entity:
    def of_kind(records: Records, kind: str) -> Records:
        own = amendments if kind == DESCRIPTIVE else ()
        shown = {k: _screened(v, options, own) if k == kind else v for k, v in records.items()}
        return {name: record for name, record in shown.items() if record}

    more = (_screened(each, options, amendments) for each in entity.more_descriptions)
    return replace(
        entity,
        records=of_kind(entity.records, DESCRIPTIVE),
        more_descriptions=list(filter(None, more)),
        representations=[
            replace(each, records=of_kind(each.records, SOURCE)) for each in entity.representations
        ],
    )


def _screened(record: str, options: Options, amendments: Sequence[Amendment]) -> str | None:
    """None if it cannot be told what to leave out."""
    is_retracted = any(each.retracts for each in amendments)
    if not (source := source_of(record)):
        return None if is_retracted else _of_unknown_format(record, options)
    outcome = process(source, options, amendments=amendments)
    if not (outcome.edm and outcome.document):
        return None
    if not (is_retracted or outcome.document.removed):
        return record
    if outcome.keeps_lido:
        shown = outcome.render("lido")
    elif is_retracted:  # only the EDM is sure to be rid of the value
        shown = outcome.render(source.format if source.format in ("lido", "edm") else "oai_dc")
    else:
        shown = outcome.document.serialize()
    return as_text(root_of(shown.decode()))


def _of_unknown_format(record: str, options: Options) -> str:
    document = XmlDocument(SourceRecord("xml", record.encode(), "", 1), root_of(record))

    def at(paths: Sequence[str]) -> list[object]:
        return [node for path in paths for node in document.select(path, anywhere=True) or ()]

    released = {leaf for node in at(options.publish) for leaf in document.leaves(node)}
    private = [leaf for field in document.labelled_private() for leaf in field.leaves]
    document.remove([leaf for leaf in private if leaf not in released])
    document.remove(at(options.hide))
    return as_text(document.root) if document.is_changed else record
