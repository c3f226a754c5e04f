"""A real SMTP server on loopback."""

import socket
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller


class Mailbox:
    def __init__(self):
        self.messages, self.refusals = [], []

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        if self.refusals:
            return self.refusals.pop(0)
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def to(self, address):
        return [message for message in self.messages if message["To"] == address]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@contextmanager
def receiving_mail():
    box = Mailbox()
    box.port = free_port()
    smtp = Controller(box, hostname="127.0.0.1", port=box.port, server_hostname="mail.example")
    smtp.start()
    yield box
    smtp.stop()
