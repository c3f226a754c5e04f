"""`map-items`: the mapping that follows a commit, on request."""

from eck_client import ApiError
from eck_curation import Container, Status, Task

_RUNS = "/api/v1/collections/runs"


class MapItems(Task):
    distributive = True

    def perform_all(self, container: Container) -> Status:
        sets = dict.fromkeys(record.set for record in container.records())
        if not sets:
            return self.conclude(Status.SKIP, f"{container.handle} has no records")
        fields = [("operation", "mapped"), ("automatic", "yes"), *(("source", s) for s in sets)]
        fields += [("recordId", key) for key in container.handle.split("/", 2)[2:]]
        try:
            queued = self.gateway.request("POST", _RUNS, fields=fields).json()["jobs"]
            report = {"records": 0, "changes": 0, "errors": 0} | self.gateway.wait(queued)["report"]
        except ApiError as error:
            return self.conclude(Status.ERROR, error.message)
        if report["errors"]:
            return self.conclude(Status.ERROR, "A set failed. The mapper's log says why.")
        if not report["records"]:
            reason = f"{container.handle} is no source of the mapping file"
            return self.conclude(Status.SKIP, reason)
        return self.conclude(Status.SUCCESS, f"{container.handle}: {report['changes']:,} mapped")
