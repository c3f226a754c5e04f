"""`vscan`: streams a record's files to a ClamAV daemon."""

import socket
from collections.abc import Iterable
from contextlib import suppress

from eck_curation import Record, Status, Task
from eck_curation.tasks.support.files import files_of
from eck_shared.errors import EckError, UpstreamError


class VirusScan(Task):
    suspendable = "interactive"

    def start(self) -> None:
        given = self.properties
        self._address = given.text("service.host", "127.0.0.1"), given.integer("service.port", 3310)
        self._seconds = given.number("socket.timeout", 120)
        self._fails_fast = given.flag("scan.failfast")
        if self._ask(b"PING") != "PONG":
            raise self._no_daemon("something else answers")

    def perform(self, record: Record) -> Status:
        infected, unscanned = [], []
        for file in files_of(self, record):
            try:
                said = self._ask(b"INSTREAM", file.chunks()).removeprefix("stream: ")
            except EckError as error:
                said = error.message
            if said.endswith(" FOUND"):
                infected.append(f" - {file.name}: {said}")
                if self._fails_fast:
                    break
            elif said != "OK":
                unscanned.append(f" - {file.name} could not be scanned: {said or 'no answer'}")
        item = f"Item: {record.handle}"
        if infected:
            lines = [f"{item} is infected:", *infected, *unscanned]
            return self.conclude(Status.FAIL, "\n".join(lines))
        if unscanned:
            return self.conclude(Status.ERROR, "\n".join([item, *unscanned]))
        return self.conclude(Status.SUCCESS, f"{item} had no viruses detected.")

    def _ask(self, command: bytes, chunks: Iterable[bytes] | None = None) -> str:
        try:
            with socket.create_connection(self._address, self._seconds) as daemon:
                daemon.sendall(b"z%b\0" % command)
                if chunks is not None:
                    with suppress(ConnectionError):  # it hangs up on a long stream, and says so
                        for chunk in filter(None, chunks):
                            daemon.sendall(len(chunk).to_bytes(4) + chunk)
                        daemon.sendall(bytes(4))
                said = b""
                while not said.endswith(b"\0") and len(said) < 4096 and (more := daemon.recv(4096)):
                    said += more
        except OSError as error:
            raise self._no_daemon(str(error.strerror or error)) from error
        return said.rstrip(b"\0").decode(errors="replace")

    def _no_daemon(self, reason: str) -> UpstreamError:
        host, port = self._address
        return UpstreamError("no-clamd", f"No ClamAV daemon works at {host}:{port}: {reason}.")
