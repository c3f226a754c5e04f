"""Keeps hidden and withheld `local` fields from tasks, which send values out and mail them."""

from eck_curation.record import Json
from eck_profiles.formats.screen import FIELD_WITHHELD
from eck_profiles.model import SourceRecord
from eck_profiles.model.amendments import amendments_in_force
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process


def conceal(item: Json, settings: Json) -> None:
    """Takes the `source` out of the item, and names under `concealed` the fields that are gone."""
    source, local = item.pop("source", None), item.get("fields", {})
    amendments = amendments_in_force(item["amendments"])
    is_retracted = any(each.retracts for each in amendments)
    is_screened = "hide" in settings["options"] or FIELD_WITHHELD.with_level in item["causes"]
    if not (source and local and (is_retracted or is_screened)):
        return
    record = SourceRecord(source["format"], source["text"].encode(), source["file"], source["line"])
    outcome = process(record, RecordOptions.from_json(settings["options"]), amendments=amendments)
    document = outcome.document if outcome.edm else None
    paths = {name.removeprefix("local."): path for name, path in settings["local_fields"].items()}
    shown = {}
    for name in local:
        own = name.removeprefix("local.")
        if values := document and document.values(paths.get(own, own)):
            shown[name] = [{"value": value.text} for value in values]
    item.update(fields=shown, concealed=[name for name in local if name not in shown])
