"""The Set Manager as a service."""

from eck_sets.api import amendments, columns, commits, jobs, mappings, pids, records, selections
from eck_sets.api import sets as sets_api
from eck_sets.contract import routes as contract
from eck_sets.ingest import restore, review, update
from eck_sets.oai import routes as oai
from eck_sets.publish import commit, membership
from eck_sets.push import api as push_api
from eck_sets.push.job import push
from eck_sets.store.sets import MODULE, REVIEW
from eck_sets.sword import collections, containers, media
from eck_shared.http import Service
from eck_shared.http.sword import errors_as_documents

_API = (sets_api, records, columns, amendments, commits, selections, mappings, jobs, pids, push_api)
_SWORD = (collections, containers, media)

SERVICE = Service(
    routes=[part.routes for part in (contract, oai, *_API, *_SWORD)],
    actions={
        MODULE: {
            "Update": update.update,
            "ReValidate": update.revalidate,
            "Amend": update.amend,
            "Restore": restore.restore,
            REVIEW: review.review,
            "Map": membership.change_membership,
            "Commit": commit.commit,
            "Republish": commit.republish,
            "Push": push,
        }
    },
    middlewares=[errors_as_documents],
    contexts=[review.at_start],
)
