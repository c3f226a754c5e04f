import subprocess
import textwrap

import requests

from support.supplied_set import SuppliedSet

SERVER = """
    from datetime import datetime
    from urllib.parse import parse_qsl
    from wsgiref.simple_server import make_server

    import cgi, urllib.parse
    cgi.parse_qs = urllib.parse.parse_qs  # pyoai 2.5 looks for it where Python had it until 3.8
    from oaipmh import common, metadata, server

    OLD = datetime(2020, 1, 1)
    items = {f"oai:py:{n}": (OLD, f"Map {n}") for n in range(25)}

    class Maps:
        def identify(self):
            return common.Identify(
                "Maps", "http://maps.example/oai", "2.0", ["a@maps.example"], OLD,
                "persistent", "YYYY-MM-DDThh:mm:ssZ", ["identity"], toolkit_description=False,
            )

        def listRecords(self, metadataPrefix, from_=None, cursor=0, batch_size=10, **_):
            return [
                (
                    common.Header(None, identifier, changed, [], title is None),
                    title and common.Metadata(None, {"title": [title]}),
                    None,
                )
                for identifier, (changed, title) in items.items()
                if changed >= (from_ or OLD)
            ][cursor : cursor + batch_size]

    registry = metadata.MetadataRegistry()
    registry.registerWriter("oai_dc", server.oai_dc_writer)
    oai = server.BatchingServer(Maps(), registry, resumption_batch_size=10)

    def app(environ, start_response):
        start_response("200 OK", [("Content-Type", "text/xml")])
        if environ["PATH_INFO"] == "/change":
            items["oai:py:1"] = datetime.utcnow(), "New map"
            items["oai:py:2"] = datetime.utcnow(), None
            return []
        return [oai.handleRequest(dict(parse_qsl(environ["QUERY_STRING"])))]

    listening = make_server("127.0.0.1", 0, app)
    print(listening.server_port, flush=True)
    listening.serve_forever()
"""


def test_pyoais_server_is_harvested_in_full_and_then_by_changes(server, provider, old_python):
    maps, command = SuppliedSet(server, provider, "maps"), [old_python.python, "-c"]
    with subprocess.Popen([*command, textwrap.dedent(SERVER)], stdout=subprocess.PIPE) as pyoai:
        try:
            url = f"http://127.0.0.1:{int(pyoai.stdout.readline())}"
            maps.put("sources", "main", url=url, prefix="oai_dc")
            reports = [maps.harvest(), maps.harvest()]
            requests.get(f"{url}/change", timeout=30)
            reports.append(maps.harvest())
        finally:
            pyoai.kill()

    counts = [(each["pages"], each["records"], each["deleted"]) for each in reports]
    assert counts == [(3, 25, 0), (1, 0, 0), (1, 1, 1)]
    titles = {
        key: each["title"]
        for key, each in maps.records("cql.allRecords = 1 not state = deleted").items()
    }
    assert titles == {f"oai:py:{n}": f"Map {n}" for n in range(25) if n != 2} | {
        "oai:py:1": "New map"
    }
