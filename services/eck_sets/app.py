"""The Set Manager as a service."""

from eck_sets import committing, contract, updating
from eck_sets.api import jobs, sets
from eck_sets.oai import web as oai
from eck_sets.sets import MODULE
from eck_shared.service import Service

SERVICE = Service(
    routes=[contract.routes, oai.routes, sets.routes, jobs.routes],
    actions={
        MODULE: {
            "Update": updating.update,
            "ReValidate": updating.revalidate,
            "Amend": updating.amend,
            "Commit": committing.commit,
            "Republish": committing.republish,
        }
    },
)
