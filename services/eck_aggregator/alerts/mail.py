"""A notice as a mail."""

from email.message import EmailMessage

from eck_aggregator.steps import Json
from eck_shared.net.mail import compose_mail


def compose(notice: Json, sender: str, to: str, public_url: str) -> EmailMessage:
    handle = f"{notice['provider']}/{notice['set']}"
    lines = [f"{handle}: {notice['summary']}.", ""]
    if notice.get("error"):
        lines += [notice["error"], ""]
    if causes := notice.get("causes"):
        lines += [*(f"{c['records']:>7,}  {c['explanation']} ({c['code']})" for c in causes), ""]
    lines.append(f"The job's report: {public_url.rstrip('/')}/api/v1/jobs/{notice['job']['id']}")
    return compose_mail(sender, to, f"ECK {handle}: {notice['summary']}", lines, notice["id"])
