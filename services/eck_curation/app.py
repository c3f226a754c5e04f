"""The Curation service."""

from eck_curation import api_runs, api_sets, running
from eck_curation.set_settings import MODULE
from eck_shared.service import Service

SERVICE = Service(
    routes=[api_runs.routes, api_sets.routes],
    actions={MODULE: {"Curate": running.curate, "Hook": running.hook}},
)
