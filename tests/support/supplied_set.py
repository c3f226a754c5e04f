"""One set of a server, through the routes for sources, schedules, alerts and Europeana."""

from support.server import eventually


class SuppliedSet:
    def __init__(self, server, provider, code):
        self.server, self.provider, self.code = server, provider, code

    def path(self, kind, name=""):
        return f"/api/v1/{kind}/{self.provider}/{self.code}/{name}".rstrip("/")

    def call(self, method, kind, name="", **arguments):
        response = self.server.request(method, self.path(kind, name), **arguments)
        assert response.ok, response.text
        return response.json()

    def get(self, kind, name="", **params):
        return self.call("GET", kind, name, params=params)

    def put(self, kind, name="", **body):
        return self.call("PUT", kind, name, json=body)

    def start(self, kind, name="", **body):
        return self.call("POST", kind, f"{name}/run".lstrip("/"), json=body)["jobs"][0]

    def ended(self, job):
        return eventually(lambda: "finished" in (now := self.server.client.job(job["id"])) and now)

    def run(self, kind, name="", **body):
        return self.ended(self.start(kind, name, **body))

    def harvest(self, **asked):
        """The report of a harvest that must succeed."""
        job = self.run("sources", "main", **asked)
        assert job["status"] == "complete", job["error"]
        return job["report"]

    def failed_harvest(self, **asked):
        """The error of a harvest that must fail, and must leave the date alone."""
        before = self.get("sources", "main")["harvested"]
        job = self.run("sources", "main", **asked)
        assert (job["status"], job["report"].get("complete")) == ("failed", None)
        assert self.get("sources", "main")["harvested"] == before
        return job["error"]

    def records(self, query="state = accepted"):
        found = self.get("sets", "records", query=query, limit=1000)["items"]
        return {record["id"]: record for record in found}

    def ids(self, query="state = accepted"):
        return sorted(self.records(query))

    def jobs(self, module):
        params = {"provider": self.provider, "set": self.code}
        found = self.server.get("/api/v1/jobs", params=params).json()["items"]
        return [job for job in found if job["module"] == module]
