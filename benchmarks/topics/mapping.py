"""Mapping every record into another set by a rule, against supplying them."""

import json
import time
from collections.abc import Iterator

from benchmarks import serving
from benchmarks.harness import Bench, Row
from eck_client import File
from eck_profiles.values.media_types import EDM_TYPES


def rows(bench: Bench) -> Iterator[Row]:
    targets = {kind: f"{serving.PROVIDER}/{kind}" for kind in EDM_TYPES}
    rules = [
        {"metadata_value": kind, "target_collections": [{"id": {"value": handle}}]}
        for kind, handle in targets.items()
    ]
    field = {"field_type": "primary", "field_identifier": "edm.type"}
    path = bench.folder / "mapfile.json"
    path.write_text(json.dumps({"mapfile": {"metadata_fields": [field], "mapping_records": rules}}))
    with bench.server() as server:
        supplying, client = serving.publish(server, bench.zipped_lido), server.client
        for handle in targets.values():
            client.request("PATCH", f"/api/v1/sets/{handle}", json={})
        asked = {"fields": [("operation", "mapped")], "files": [File(path.name, path)]}
        started = time.perf_counter()
        jobs = client.request("POST", "/api/v1/collections/runs", **asked).json()["jobs"]
        made, seconds = client.wait(jobs)["report"]["changes"], time.perf_counter() - started
    detail = f"{made:,} mappings in {seconds:.1f} s, against {supplying:.1f} s"
    yield Row("mapping by rules", seconds / supplying, "supplying", 1, detail)
