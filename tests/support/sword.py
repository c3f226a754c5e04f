"""A loopback SWORD server to push to, and packages to deposit."""

import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from support.zips import zipped

PACKAGE = "http://purl.org/net/sword/package/"
BINARY, SIMPLE_ZIP, METS = (PACKAGE + name for name in ("Binary", "SimpleZip", "METSDSpaceSIP"))
METS_1 = "http://purl.org/net/sword-types/METSDSpaceSIP"
ERROR = "http://purl.org/net/sword/error/"


def mets_package(files, embedded="", checksum=None):
    """A zip of the files, with a `mets.xml` that lists them."""
    stated = f' CHECKSUMTYPE="MD5" CHECKSUM="{checksum}"' if checksum else ""
    listed = "".join(f'<file{stated}><FLocat xlink:href="{name}"/></file>' for name in files)
    manifest = f"""<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink">
      <dmdSec><mdWrap><xmlData>{embedded}</xmlData></mdWrap></dmdSec>
      <fileSec><fileGrp>{listed}</fileGrp></fileSec></mets>"""
    return zipped({"mets.xml": manifest} | {k: v for k, v in files.items() if v is not None})


class Seen(NamedTuple):
    method: str
    path: str
    headers: object
    body: bytes

    @property
    def members(self):
        with zipfile.ZipFile(io.BytesIO(self.body)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


class Target:
    """`habit(seen)` may answer in its place with (status, body, headers), or with HANG_UP."""

    HANG_UP = object()

    def __init__(self):
        self.seen, self.habit, self.released = [], lambda seen: None, threading.Event()
        self.version, self.packagings, self.accepts = "2.0", [SIMPLE_ZIP], "<accept>*/*</accept>"
        target = self

        class Handler(BaseHTTPRequestHandler):
            def answer(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                target.seen.append(seen := Seen(self.command, self.path, self.headers, body))
                answer = target.habit(seen) or target.usual(seen)
                if answer is not target.HANG_UP:
                    status, text, headers = answer
                    self.send_response(status)
                    for name, value in ({"Content-Length": len(text.encode())} | headers).items():
                        self.send_header(name, value)
                    self.end_headers()
                    self.wfile.write(text.encode())

            do_GET = do_POST = do_PUT = do_DELETE = answer  # noqa: N815

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self.released.set()
        self._server.shutdown()
        self._server.server_close()

    def hang(self, seen):
        """A habit: no deposit is answered before `released` is set."""
        if seen.method == "POST":
            self.released.wait(60)
            return self.HANG_UP
        return None

    def writes(self):
        """The requests other than GET since this was last asked."""
        seen, self.seen = self.seen, []
        return [each for each in seen if each.method != "GET"]

    def usual(self, seen):
        if seen.path == "/service":
            packagings = "".join(
                f"<s:acceptPackaging>{iri}</s:acceptPackaging>" for iri in self.packagings
            )
            document = f"""<service xmlns="http://www.w3.org/2007/app"
              xmlns:s="http://purl.org/net/sword/terms/"><s:version>{self.version}</s:version>
              <workspace><collection href="/art">{self.accepts}{packagings}</collection></workspace>
              </service>"""
            return 200, document, {}
        if seen.method in ("PUT", "DELETE"):
            return 204, "", {}
        item = seen.path if seen.method == "GET" else f"/items/{seen.headers.get('Slug')}"
        entry = f"""<entry xmlns="http://www.w3.org/2005/Atom"><link rel="edit" href="{item}"/>
          <link rel="edit-media" href="{item}/content"/></entry>"""
        return 200 if seen.method == "GET" else 201, entry, {"Location": item}
