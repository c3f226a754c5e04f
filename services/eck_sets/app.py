"""The Set Manager as a service."""

from eck_sets import committing, contract, restoring, showing, updating
from eck_sets.api import (
    amendments,
    columns,
    commits,
    jobs,
    mappings,
    pids,
    records,
    selections,
    sets,
)
from eck_sets.oai import web as oai
from eck_sets.push import api as push_api
from eck_sets.push.job import push
from eck_sets.sets import MODULE
from eck_sets.sword import collections, containers, media
from eck_shared.service import Service
from eck_shared.sword import errors_as_documents

SERVICE = Service(
    routes=[
        part.routes
        for part in (
            contract,
            oai,
            sets,
            records,
            columns,
            amendments,
            commits,
            selections,
            mappings,
            jobs,
            pids,
            push_api,
            collections,
            containers,
            media,
        )
    ],
    actions={
        MODULE: {
            "Update": updating.update,
            "ReValidate": updating.revalidate,
            "Amend": updating.amend,
            "Restore": restoring.restore,
            "Map": showing.show,
            "Commit": committing.commit,
            "Republish": committing.republish,
            "Push": push,
        }
    },
    middlewares=[errors_as_documents],
)
