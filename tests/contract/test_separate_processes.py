from concurrent.futures import ThreadPoolExecutor

from eck_gateway.modules import SERVICES
from support import oai
from support.lido import record, wrap
from support.server import Server


def test_the_main_job_works_with_each_service_alone_and_without_preview(start_server, tmp_path):
    gateway = start_server("--only", "gateway")
    shared = {name: gateway.settings[name] for name in ("data", "database")}
    services = {name: Server(tmp_path / name, "--only", name, **shared) for name in SERVICES}
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(Server.start, services.values()))
        assert gateway.get("/health").json()["status"] == "up"
        gateway.supply("museum", "jugs", wrap(record("a")), commit=True)
        assert "Blue jug" in gateway.get("/SetManager/Set/museum/jugs/preview/a").text

        services["preview"].stop()
        services["statistics"].stop()

        gateway.supply("museum", "jugs", wrap(record("b")), commit=True)
        assert set(oai.live(gateway, "museum")) == {"a", "b"}
        assert gateway.client.validate("museum", wrap(record()))[0]["Result"] == "success"
        for path in ("/SetManager/Set/museum/jugs/preview/a", "/Preview/museum/templates"):
            failed = gateway.get(path)
            assert (failed.status_code, "/Preview" in failed.json()["detail"]) == (502, True)
    finally:
        for service in services.values():
            service.stop()
