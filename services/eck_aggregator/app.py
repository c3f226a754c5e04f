"""The Aggregator as a service."""

from eck_aggregator.alerts import api as alerts
from eck_aggregator.alerts.job import send
from eck_aggregator.contract import api as contract
from eck_aggregator.enrichment import api as enrichment
from eck_aggregator.enrichment.job import reingest
from eck_aggregator.harvest import sources
from eck_aggregator.harvest.job import harvest
from eck_aggregator.schedules import api as schedules
from eck_aggregator.schedules import timetable
from eck_aggregator.schedules.job import run_schedule
from eck_aggregator.steps import MODULE
from eck_shared.http import Service

SERVICE = Service(
    routes=[part.routes for part in (sources, schedules, alerts, enrichment, contract)],
    actions={
        MODULE: {sources.HARVEST: harvest, enrichment.REINGEST: reingest},
        timetable.MODULE: {timetable.RUN: run_schedule},
        alerts.MODULE: {alerts.SEND: send},
    },
    contexts=[timetable.ticking],
)
