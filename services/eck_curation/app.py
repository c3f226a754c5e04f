"""The Curation service."""

from eck_curation.api import runs, sets
from eck_curation.runs import jobs
from eck_curation.store.set_settings import MODULE
from eck_shared.http import Service

SERVICE = Service(
    routes=[runs.routes, sets.routes],
    actions={MODULE: {"Curate": jobs.curate, "Hook": jobs.hook}},
)
