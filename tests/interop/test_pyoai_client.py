from support.lido import record, wrap

HARVEST = """
    import sys
    from oaipmh.client import Client
    from oaipmh.metadata import MetadataRegistry, oai_dc_reader

    registry = MetadataRegistry()
    registry.registerReader("oai_dc", oai_dc_reader)
    registry.registerReader("edm", lambda element: element[0].tag)
    client = Client(sys.argv[1], registry)
    client.updateGranularity()
    earliest = client.identify().earliestDatestamp()
    items = list(client.listRecords(metadataPrefix="edm", from_=earliest))
    _, first, _ = client.getRecord(metadataPrefix="oai_dc", identifier=items[0][0].identifier())
    print(len(items), sum(item[0].isDeleted() for item in items), len(list(client.listSets())))
    print(first["title"][0])
"""


def test_pyoai_harvests_records_and_tombstones(server, provider, old_python):
    server.supply(provider, "jugs", wrap(*(record(f"j{n}") for n in range(12))), commit=True)
    server.supply(provider, "jugs", delete=["j3"], commit=True)

    assert old_python(HARVEST, f"{server.url}/oai/{provider}") == "12 1 1\nBlue jug\n"


def test_pyoai_gets_the_whole_stockholm_export(server, provider, old_python, corpus):
    export = corpus / "data/lido/se-nationalmuseum/2016-09"
    server.eck(
        "supply",
        export,
        "--provider",
        provider,
        "--set",
        "art",
        "--id-from",
        "recordID",
        "--commit",
    )

    assert old_python(HARVEST, f"{server.url}/oai/{provider}").startswith("354 0 1\n")
