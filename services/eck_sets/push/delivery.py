"""Brings one record up to date at a target, and says what is known afterwards."""

from dataclasses import dataclass, replace

from eck_sets.push.discovery import Collection
from eck_sets.push.packages import pack
from eck_sets.push.session import BUSY, Reply, Session, TargetError
from eck_sets.push.states import Delivery, Due, PushState
from eck_sets.push.targets import Target
from eck_sets.store.versions import digest_of
from eck_shared.errors import UpstreamError
from eck_shared.http.sword import ATOM, SWORD_2

_GONE = (404, 410)
# The deposit may have succeeded: a proxy timed out, or the server redirects to a result page.
_INCONCLUSIVE = (303, 502, 504)


def without_request(target: Target, due: Due) -> Delivery | None:
    """The record's new state, if there is nothing that could or should be sent."""
    known = replace(due.delivery, error=None)
    if due.payload is None:
        if not known.may_be_there:
            return replace(known, state=PushState.WITHDRAWN)
        if known.edit_iri:
            return None
        why = "Its address is not known"
        why = why if target.sword == SWORD_2.version else "SWORD 1.3 has no withdrawal"
        return replace(known, state=PushState.STRANDED, error=f"{why}: tell the target's staff.")
    if not due.payload:
        return replace(known, state=PushState.FAILED, error=f"It has no {target.format.upper()}.")
    return replace(known, state=PushState.SENT) if digest_of(due.payload) == known.digest else None


def under_way(known: Delivery) -> Delivery:
    """The state that is stored during the request, and stays if no answer ever comes."""
    return replace(known, state=PushState.SENDING, digest=None, may_be_there=True, error=None)


@dataclass(frozen=True)
class Depositor:
    session: Session
    target: Target
    collection: Collection

    async def deliver(self, due: Due) -> Delivery:
        """Raises `TargetError` if the fault is not this record's."""
        try:
            if due.payload is None:
                return await self._withdraw(due.delivery)
            return await self._send(due.key, due.payload, due.delivery)
        except TargetError:
            raise
        except UpstreamError as error:
            return _unknown(due.delivery, error.message)

    async def _withdraw(self, known: Delivery) -> Delivery:
        reply = await self.session.request("DELETE", str(known.edit_iri))
        if reply.status in (200, 202, 204, *_GONE):
            return Delivery(known.commit_id, PushState.WITHDRAWN)
        return _refused(known, reply)

    async def _send(self, key: str, payload: bytes, known: Delivery) -> Delivery:
        package = pack(self.target, self.collection.packaging, key, payload)
        sent = replace(under_way(known), state=PushState.SENT, digest=digest_of(payload))
        if known.edit_iri:
            media_iri = known.media_iri
            if not media_iri:  # the receipt is optional in the answer to a deposit
                reply = await self.session.request("GET", known.edit_iri)
                media_iri = reply.link("edit-media")
            if media_iri:
                reply = await self.session.request("PUT", media_iri, *package)
                if reply.status in (200, 201, 202, 204):
                    return replace(sent, media_iri=media_iri)
            if reply.status not in _GONE:
                return _refused(known, reply)
        return await self._create(package, known, sent)

    async def _create(
        self, package: tuple[dict[str, str], bytes], known: Delivery, sent: Delivery
    ) -> Delivery:
        known = replace(known, edit_iri=None, media_iri=None)
        try:
            reply = await self.session.request("POST", self.collection.iri, *package)
        except TargetError:
            raise
        except UpstreamError as error:
            return _unknown(known, error.message)
        if reply.status in (301, 302, 307, 308, 404, 405):
            moved = f" It points to {reply.location[:300]!r}." if reply.location else ""
            raise TargetError("no-such-collection", f"{reply.reason}{moved}")
        if reply.status not in (201, 202):
            return _refused(known, reply)
        if self.target.sword == SWORD_2.version:
            if edit_iri := reply.absolute(reply.location) or reply.link("edit"):
                return replace(sent, edit_iri=edit_iri, media_iri=reply.link("edit-media"))
        elif reply.location and reply.document(f"{{{ATOM}}}entry") is not None:
            return sent
        return _unknown(known, f"The answer lacks a Location or an Atom entry. {reply.reason}")


def _unknown(known: Delivery, why: str) -> Delivery:
    return replace(under_way(known), state=PushState.UNKNOWN, error=why)


def _refused(known: Delivery, reply: Reply) -> Delivery:
    if reply.status in (401, *BUSY):
        raise TargetError("turned-away", reply.reason)
    if reply.status in _INCONCLUSIVE:
        return _unknown(known, reply.reason)
    return replace(known, state=PushState.FAILED, error=reply.reason)
