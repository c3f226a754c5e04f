"""Mail, through the operator's SMTP server."""

import secrets
import smtplib
import ssl
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import formatdate
from typing import Self

from eck_shared.errors import BadInputError, UpstreamError, excerpt
from eck_shared.net.addresses import OutboundPolicy
from eck_shared.settings import Settings

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_TIMEOUT_SECONDS = 30


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    security: str
    sender: str
    username: str
    password: str = field(repr=False)

    @classmethod
    def of(cls, settings: Settings) -> Self:
        given = {name: str(value) for name, value in settings.table("mail").items()}
        if not (host := given.get("host")):
            message = "ECK cannot send mail until its operator sets mail.host (ECK_MAIL_HOST)."
            raise BadInputError("no-mail-server", message)
        security = given.get("security", "none" if host in _LOOPBACK else "starttls").lower()
        port = given.get("port") or str(_PORTS.get(security))
        if security not in _PORTS or not port.isdecimal() or int(port) > 65535:
            message = f"mail.security is one of {', '.join(_PORTS)}, and mail.port a port's number."
            raise BadInputError("bad-setting", message)
        if settings.offline:
            OutboundPolicy(settings.allow_hosts, offline=True).check_host(host, int(port))
        sender = given.get("sender") or settings.admin_email
        login = given.get("username", ""), given.get("password", "")
        return cls(host, int(port), security, sender, *login)

    def send(self, message: EmailMessage) -> None:
        """Raises `UpstreamError`."""
        try:
            with closing(self._connect()) as smtp:
                if self.security == "starttls":
                    smtp.starttls(context=ssl.create_default_context())
                if self.username:
                    smtp.login(self.username, self.password)
                smtp.send_message(message)
                with suppress(OSError):  # the mail has been accepted already
                    smtp.quit()
        except smtplib.SMTPRecipientsRefused as error:
            raise _refusal(*next(iter(error.recipients.values()))) from error
        except smtplib.SMTPResponseException as error:
            raise _refusal(error.smtp_code, error.smtp_error) from error
        except (smtplib.SMTPNotSupportedError, ssl.SSLError) as error:
            raise UpstreamError("refused", f"The mail server cannot be used: {error}") from error
        except OSError as error:
            reason = f"No answer from the mail server: {error}."
            raise UpstreamError("unreachable", reason) from error

    def _connect(self) -> smtplib.SMTP:
        # Without a name of its own, smtplib would look this machine's up.
        name, wait = self.sender.rpartition("@")[2].strip("> "), _TIMEOUT_SECONDS
        if self.security == "tls":
            context = ssl.create_default_context()
            return smtplib.SMTP_SSL(self.host, self.port, name, timeout=wait, context=context)
        return smtplib.SMTP(self.host, self.port, name, timeout=wait)


def _refusal(code: int, said: bytes | str) -> UpstreamError:
    text = said.decode(errors="replace") if isinstance(said, bytes) else said
    message = f"The mail server answered {code} {excerpt(text)}."
    return UpstreamError("bad-answer" if code < 500 else "refused", message)


def compose_mail(
    sender: str, to: str, subject: str, lines: Iterable[str], id: str = ""
) -> EmailMessage:
    """Give the same `id` to a mail that is sent again."""
    message, domain = EmailMessage(), sender.rpartition("@")[2].strip("> ")
    message["From"], message["To"] = sender, to
    message["Subject"] = excerpt(subject)
    message["Date"] = formatdate(usegmt=True)
    message["Message-ID"] = f"<{id or secrets.token_hex(12)}@{domain}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content("\n".join(lines), cte="quoted-printable")
    return message
