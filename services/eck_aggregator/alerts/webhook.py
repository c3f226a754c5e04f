"""A notice as a POST, signed as the Standard Webhooks specification says."""

import hmac
import json
import secrets
import time
from base64 import b64decode, b64encode

from eck_aggregator.remote_servers import Peer, Reply, refusal
from eck_aggregator.steps import Json

_PREFIX = "whsec_"
_LARGEST_ANSWER = 1 << 20


def new_secret() -> str:
    return _PREFIX + b64encode(secrets.token_bytes(32)).decode()


def _signed(secret: str, notice_id: str, body: bytes) -> dict[str, str]:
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


async def post(peer: Peer, url: str, secret: str, notice: Json) -> None:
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
