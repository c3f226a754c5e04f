"""Finds a target's collection, and a packaging that it accepts, in its service document."""

from typing import NamedTuple

from lxml import etree

from eck_sets.push.session import Reply, Session, TargetError, text_of
from eck_sets.push.targets import Target
from eck_shared.http.sword import APP, ATOM, BINARY, METS, METS_1, SIMPLE_ZIP, SWORD_2

_OURS = (SIMPLE_ZIP, METS, METS_1, BINARY)  # the best first
_NO_SERVICE_DOCUMENT = (200, 400, 404, 405, 501)


class Collection(NamedTuple):
    iri: str
    packaging: str | None  # None for a zip without a packaging header


async def discover(session: Session, target: Target) -> Collection:
    """An address that gives no service document is taken for the collection's own."""
    if not target.by_contract:
        reply = await session.request("GET", target.url)
        if (service := reply.document(f"{{{APP}}}service")) is not None:
            return _from_service(reply, service, target)
        if reply.status not in _NO_SERVICE_DOCUMENT:
            raise TargetError("no-service-document", reply.reason)
    iri = f"{target.url.rstrip('/')}/{target.collection}" if target.collection else target.url
    return Collection(iri, _usual(target))


def _usual(target: Target) -> str | None:
    return SIMPLE_ZIP if target.sword == SWORD_2.version else None


def _from_service(reply: Reply, service: etree._Element, target: Target) -> Collection:
    stated = text_of(service.find("{*}version"))
    if stated and stated[0] != target.sword[0]:
        message = f"The server speaks SWORD {stated[:10]}, and the target is set to {target.sword}."
        raise TargetError("other-version", message)
    offered = {
        iri: element
        for element in service.iter(f"{{{APP}}}collection")
        if (iri := reply.absolute(element.get("href"), element))
    }
    fitting = [iri for iri, each in offered.items() if _is_named(target.collection, iri, each)]
    if len(fitting) != 1:
        listed = ", ".join(list(offered)[:10]) or "none"
        message = f"Name one of the server's collections as the target's. It offers: {listed}."
        raise TargetError("no-such-collection", message)
    return Collection(fitting[0], _packaging(offered[fitting[0]], target))


def _is_named(name: str | None, iri: str, collection: etree._Element) -> bool:
    if not name or name in (iri, text_of(collection.find(f"{{{ATOM}}}title"))):
        return True
    return iri.rstrip("/").endswith(f"/{name.strip('/')}")


def _packaging(collection: etree._Element, target: Target) -> str | None:
    # An `accept` with `alternate`, however its value is spelt, is about multipart deposits.
    accepts = collection.iterfind(f"{{{APP}}}accept")
    types = ",".join(text_of(each) for each in accepts if not each.get("alternate"))
    takes_zip = not types or "zip" in types or "/*" in types
    listed = [
        text_of(each)
        for each in collection.iterfind("{*}acceptPackaging")
        if each.get("q", "1").strip("0. ")
    ]
    if not listed:
        return _usual(target) if takes_zip else BINARY
    if usable := [iri for iri in _OURS if iri in listed and (takes_zip or iri == BINARY)]:
        return usable[0]
    message = f"The collection accepts only {', '.join(listed)[:500]}, which ECK cannot make."
    raise TargetError("no-common-packaging", message)
