"""A hook's mail: one to each recipient for a task and an outcome, however many records have it."""

import logging
import re

import sqlalchemy as sa

from eck_curation.catalogue import Catalogue
from eck_curation.record import Json
from eck_curation.runs import results
from eck_curation.runs.results import Slot
from eck_curation.store.tables import results as table
from eck_curation.task import Status
from eck_shared.errors import EckError, UnprocessableError
from eck_shared.jobs import JobRun, get_job, update_job
from eck_shared.net.mail import MailServer, compose_mail
from eck_shared.settings import Settings

log = logging.getLogger("eck.curation")

_STATUSES = {"fail": Status.FAIL, "success": Status.SUCCESS, "error": Status.ERROR}
_OBJECTS_TOLD = 50


def addresses(settings: Settings, provider: str, hook: Json, recipient: str) -> list[str]:
    catalogue = Catalogue(settings)
    roles: dict[str, list[str]] = {
        "$siteadmin": [settings.admin_email],
        "$colladmin": catalogue.people(provider) or [settings.admin_email],
        "$flowgroup": hook["reviewers"],
    }
    if re.fullmatch(r"[^\s@,<>]+@[^\s@,<>]+", recipient):
        return [recipient]
    if not (found := roles.get(recipient) or catalogue.people(recipient)):
        message = f"{recipient!r} is no mail address, and no group or role that has one."
        raise UnprocessableError("no-such-recipient", message)
    return found


def send(run: JobRun, slot: Slot, handle: str, hook: Json, rule: Json) -> None:
    """A mail that cannot be sent is noted in the report, and holds up no record."""
    settings, status = run.runtime.settings, _STATUSES[rule["on"]]
    which = {"curation": slot.curation, "position": slot.position, "status": int(status)}
    count = sa.select(sa.func.count()).select_from(table).filter_by(run_id=slot.run_id, **which)
    with run.runtime.database.read() as connection:
        rows = results.page(connection, slot.run_id, 0, _OBJECTS_TOLD, **which)
        total = connection.scalar(count)
    if not rows:
        return
    summary = f"{handle}: {slot.task} ended in {rule['on']} for {total:,} of its objects"
    link = f"{settings.public_url.rstrip('/')}/api/v1/curation/runs/{slot.run_id}/results"
    told = [f"{row.handle}\n{row.result or ''}\n" for row in rows]
    lines = [f"{summary} (hook: {hook['event']}).\n", *told, f"Every result: {link}"]
    for recipient in rule["to"]:
        try:
            server = MailServer.of(settings)
            for to in addresses(settings, handle.partition("/")[0], hook, recipient):
                server.send(compose_mail(server.sender, to, f"ECK {summary}", lines))
        except EckError as error:
            log.warning("no mail to %s: %s", recipient, error)
            with run.writing() as connection:
                report = get_job(connection, slot.run_id).report
                report.setdefault("not_notified", {})[recipient] = error.message
                update_job(connection, slot.run_id, report=report)
