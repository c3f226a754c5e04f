"""The notices about a job that has ended: as JSON, as mail and as a webhook's POST."""

import hmac
import json
import secrets
import time
from base64 import b64decode, b64encode
from collections.abc import Iterator
from email.message import EmailMessage

from eck_aggregator.remote_servers import Peer, Reply, refusal
from eck_aggregator.steps import Json
from eck_shared import clock
from eck_shared.jobs import Job, State, triggers
from eck_shared.net.mail import compose_mail

# Each event of an alert, and the triggers that may give rise to it.
EVENTS = {
    "published": ("SetManager.Commit", "Aggregator.Reingest"),
    "rejected": ("SetManager.Update", "SetManager.ReValidate", "SetManager.Amend"),
    "failed": (triggers.FAILED, "SetManager.Push"),
    "enrichments": ("Aggregator.Reingest",),
}
_CAUSES_TOLD = 10
_PREFIX = "whsec_"
_LARGEST_ANSWER = 1 << 20


def notice(event: str, job: Job, summary: str, **facts: object) -> Json:
    """`id` stays the same when a delivery is repeated."""
    return {
        "id": f"{job.id}-{job.attempt}-{event}",
        "event": event,
        "provider": job.provider,
        "set": job.set_code,
        "time": clock.stamp(job.finished or clock.now()),
        "summary": summary,
        "job": job.to_json(),
        **facts,
    }


def notices_of(job: Job) -> Iterator[Json]:
    """Nothing for a job that changed nothing, so that a nightly schedule is quiet."""
    report, trigger = job.report, f"{job.module}.{job.action}"
    if job.state == State.FAILED:
        if not (job.cancelled or report.get("followed_job_failed")):
            what = f"Schedule {report['schedule']}" if "schedule" in report else job.action
            yield notice("failed", job, f"{what} failed", error=job.error)
    elif trigger == "SetManager.Commit" and job.succeeded:
        summary = f"{_counted(job.succeeded, 'change')} published"
        yield notice("published", job, summary, where="feed", live=report.get("live"))
    elif trigger == "SetManager.Push" and job.failed:
        yield notice("failed", job, f"{_counted(job.failed, 'deposit')} failed")
    elif trigger in EVENTS["rejected"] and job.failed:
        causes = [
            {name: cause[name] for name in ("code", "explanation", "records")}
            for cause in report.get("summary", {}).get("causes", ())
            if cause["level"] == "error"
        ]
        summary = f"{_counted(job.failed, 'record')} rejected"
        yield notice("rejected", job, summary, causes=causes[:_CAUSES_TOLD])
    elif trigger == "Aggregator.Reingest":
        if new := report["newly_published"]:
            summary = f"{_counted(new, 'record')} published at Europeana"
            yield notice("published", job, summary, where="europeana", live=report["published"])
        if report["newly_waiting"]:
            summary = f"{_counted(report['waiting'], 'enrichment')} waiting for a decision"
            yield notice("enrichments", job, summary, waiting=report["waiting"])


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + "s" * (number != 1)


def compose(notice: Json, sender: str, to: str, public_url: str) -> EmailMessage:
    handle = f"{notice['provider']}/{notice['set']}"
    lines = [f"{handle}: {notice['summary']}.", ""]
    if notice.get("error"):
        lines += [notice["error"], ""]
    if causes := notice.get("causes"):
        lines += [*(f"{c['records']:>7,}  {c['explanation']} ({c['code']})" for c in causes), ""]
    lines.append(f"The job's report: {public_url.rstrip('/')}/api/v1/jobs/{notice['job']['id']}")
    return compose_mail(sender, to, f"ECK {handle}: {notice['summary']}", lines, notice["id"])


def new_secret() -> str:
    return _PREFIX + b64encode(secrets.token_bytes(32)).decode()


def _signed(secret: str, notice_id: str, body: bytes) -> dict[str, str]:
    """As the Standard Webhooks specification says."""
    now = str(int(time.time()))
    key = b64decode(secret.removeprefix(_PREFIX))
    digest = hmac.digest(key, f"{notice_id}.{now}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "webhook-id": notice_id,
        "webhook-timestamp": now,
        "webhook-signature": f"v1,{b64encode(digest).decode()}",
    }


def _expect_success(reply: Reply) -> None:
    if not 200 <= reply.status < 300:
        raise refusal(reply, "The webhook")


async def post_webhook(peer: Peer, url: str, secret: str, notice: Json) -> None:
    body = json.dumps(notice).encode()
    await peer.ask(
        "POST",
        url,
        _expect_success,
        data=body,
        headers=_signed(secret, notice["id"], body),
        follow_redirects=False,
        max_bytes=_LARGEST_ANSWER,
    )
