"""The XML that the servers answer with: service documents, receipts and statements."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from itertools import groupby

from aiohttp import web

from eck_sets.store import RecordSet
from eck_sets.sword.callers import Caller
from eck_sets.sword.deposits import Deposit, File
from eck_sets.sword.status import DepositStatus
from eck_shared import clock
from eck_shared.http.handlers import public_url
from eck_shared.http.sword import APP, ATOM, SIMPLE_ZIP, SWORD_1, SWORD_2, TERMS, Dialect
from eck_shared.xml.safexml import XML_DECLARATION, attributes, escape

SERVICE = "application/atomsvc+xml"
ENTRY = "application/atom+xml;type=entry"
FEED = "application/atom+xml;type=feed"
ORE = "application/rdf+xml"

_VERSION = version("eck-gateway")
_TREATMENT = (
    "Each record is stored, converted to EDM and judged by Europeana's rules. "
    "The set's next commit publishes the accepted ones."
)
_POLICY = "Takes descriptions of cultural objects from the set's provider, or from the operator."


def _around(name: str, children: Iterable[str], stated: Mapping[str, str] | None = None) -> str:
    return f"<{name}{attributes(stated or {})}>{''.join(children)}</{name}>\n"


def _leaf(name: str, text: str = "", /, **stated: str) -> str:
    return _around(name, [escape(text)], stated)


def _if_any(name: str, text: str | None) -> str:
    return _leaf(name, text) if text else ""


def _atom(name: str, dialect: Dialect, children: Iterable[str]) -> str:
    return _around(name, children, {"xmlns": ATOM, "xmlns:sword": dialect.namespace})


def response(
    document: str, content_type: str, status: int = 200, location: str | None = None
) -> web.Response:
    headers = {"Content-Type": content_type} | ({"Location": location} if location else {})
    return web.Response(body=XML_DECLARATION + document.encode(), status=status, headers=headers)


def collection_iri(request: web.Request, dialect: Dialect, record_set: RecordSet) -> str:
    return public_url(request, f"{dialect.root}/{record_set.handle}")


def service(request: web.Request, who: Caller, sets: Sequence[RecordSet], limit: int) -> str:
    """A workspace for each provider, and a collection for each set."""
    children = [_leaf("sword:version", who.dialect.version)]
    if who.dialect is SWORD_1:
        children += [_leaf("sword:verbose", "true"), _leaf("sword:noOp", "true")]
    children.append(_leaf("sword:maxUploadSize", str(max(limit // 1024, 1))))
    workspaces = {name: list(own) for name, own in groupby(sets, lambda each: each.provider)}
    for title, own in (workspaces or {who.on_behalf_of or who.name: []}).items():
        parts = [_leaf("atom:title", title)]
        for each in own:
            link = {"href": collection_iri(request, who.dialect, each)}
            parts.append(_around("collection", _collection(who, each), link))
        children.append(_around("workspace", parts))
    namespaces = {"xmlns": APP, "xmlns:atom": ATOM, "xmlns:sword": who.dialect.namespace}
    return _around("service", children, namespaces | {"xmlns:dcterms": "http://purl.org/dc/terms/"})


def _collection(who: Caller, record_set: RecordSet) -> Iterator[str]:
    yield _leaf("atom:title", record_set.code)
    yield _leaf("accept", "*/*")
    if who.dialect is SWORD_2:
        yield _leaf("accept", "*/*", alternate="multipart-related")
    weight = {"q": "1.0"} if who.dialect is SWORD_1 else {}
    yield from (_leaf("sword:acceptPackaging", iri, **weight) for iri in who.dialect.packagings)
    yield _leaf("sword:mediation", str(who.may_mediate).lower())
    yield _leaf("sword:treatment", _TREATMENT)
    yield _leaf("sword:collectionPolicy", _POLICY)
    yield _leaf("dcterms:abstract", record_set.description or f"The set {record_set.handle}.")


@dataclass(frozen=True)
class Documents:
    """The documents about one deposit. They give SWORD 2.0 addresses, even to a 1.3 client."""

    request: web.Request
    record_set: RecordSet
    deposit: Deposit

    @property
    def edit_iri(self) -> str:
        return f"{collection_iri(self.request, SWORD_2, self.record_set)}/{self.deposit.id}"

    @property
    def media_iri(self) -> str:
        return f"{self.edit_iri}/media"

    def file_iri(self, file: File) -> str:
        return f"{self.media_iri}/{file.id}"

    def _head(self, iri: str) -> Iterator[str]:
        deposit = self.deposit
        yield _leaf("id", iri)
        yield _leaf("title", deposit.title or next((f.name for f in deposit.files), deposit.id))
        yield _leaf("updated", clock.stamp(deposit.updated))
        yield _around("author", [_leaf("name", deposit.depositor)])
        if deposit.on_behalf_of:
            yield _around("contributor", [_leaf("name", deposit.on_behalf_of)])
        yield _leaf("generator", "ECK", uri=public_url(self.request, "/"), version=_VERSION)

    def receipt(self, dialect: Dialect, state: DepositStatus | None, **remarks: str | None) -> str:
        """`remarks` are further elements in SWORD's namespace."""
        parts = [*self._head(self.edit_iri), *self.deposit.terms]
        parts.append(_leaf("summary", state.description if state else _TREATMENT))
        if dialect is SWORD_1 and self.deposit.files:
            file = self.deposit.files[0]
            parts.append(_leaf("content", type=file.content_type, src=self.file_iri(file)))
            parts.append(_leaf("sword:packaging", file.packaging))
        else:
            parts.append(_leaf("content", type="application/zip", src=self.media_iri))
            parts.append(_leaf("sword:packaging", SIMPLE_ZIP))
        parts += [*self._links(), _leaf("sword:treatment", _TREATMENT)]
        parts += [_if_any(f"sword:{name}", text) for name, text in remarks.items()]
        return _atom("entry", dialect, parts)

    def _links(self) -> Iterator[str]:
        statement = f"{TERMS}statement"
        yield _leaf("link", rel="edit", href=self.edit_iri)
        yield _leaf("link", rel="edit-media", href=self.media_iri)
        yield _leaf("link", rel=f"{TERMS}add", href=self.edit_iri)
        yield _leaf("link", rel=statement, type=FEED, href=f"{self.edit_iri}/statement.atom")
        yield _leaf("link", rel=statement, type=ORE, href=f"{self.edit_iri}/statement.rdf")
        for file in self.deposit.files:
            original = {"type": file.content_type, "href": self.file_iri(file)}
            yield _leaf("link", rel=f"{TERMS}originalDeposit", **original)
        if self.deposit.job_id:
            job = public_url(self.request, f"/api/v1/jobs/{self.deposit.job_id}")
            yield _leaf("link", rel="alternate", type="application/json", href=job)

    def atom_statement(self, state: DepositStatus) -> str:
        iri = f"{self.edit_iri}/statement.atom"
        category = {"scheme": f"{TERMS}state", "term": state.iri, "label": "State"}
        parts = [*self._head(iri), _leaf("link", rel="self", href=iri)]
        parts.append(_leaf("category", state.description, **category))
        parts += [_around("entry", self._file_entry(file)) for file in self.deposit.files]
        return _atom("feed", SWORD_2, parts)

    def _file_entry(self, file: File) -> Iterator[str]:
        yield _leaf("id", self.file_iri(file))
        yield _leaf("title", file.name)
        yield _leaf("updated", file.deposited)
        yield _leaf("summary", "The file as it was deposited.")
        yield _leaf("category", scheme=TERMS, term=f"{TERMS}originalDeposit", label="Original")
        yield _leaf("content", type=file.content_type, src=self.file_iri(file))
        yield _leaf("link", rel="edit-media", href=self.file_iri(file))
        yield _leaf("sword:packaging", file.packaging)
        yield from _origin(file)

    def ore_statement(self, state: DepositStatus) -> str:
        resource_map, files = f"{self.edit_iri}/statement.rdf", self.deposit.files
        aggregation = [_to("ore:isDescribedBy", resource_map), _to("sword:state", state.iri)]
        for relation in ("ore:aggregates", "sword:originalDeposit"):
            aggregation += [_to(relation, self.file_iri(file)) for file in files]
        described = {
            resource_map: [_to("ore:describes", self.edit_iri)],
            self.edit_iri: aggregation,
            state.iri: [_leaf("sword:stateDescription", state.description)],
        } | {self.file_iri(f): [_to("sword:packaging", f.packaging), *_origin(f)] for f in files}
        namespaces = {
            "xmlns:rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
            "xmlns:ore": "http://www.openarchives.org/ore/terms/",
            "xmlns:sword": TERMS,
        }
        nodes = (_around("rdf:Description", v, {"rdf:about": k}) for k, v in described.items())
        return _around("rdf:RDF", nodes, namespaces)


def _to(relation: str, iri: str) -> str:
    return _around(relation, (), {"rdf:resource": iri})


def _origin(file: File) -> Iterator[str]:
    yield _leaf("sword:depositedOn", file.deposited)
    yield _leaf("sword:depositedBy", file.depositor)
    yield _if_any("sword:depositedOnBehalfOf", file.on_behalf_of)


def collection_feed(
    request: web.Request, record_set: RecordSet, page: Sequence[Deposit], more: bool
) -> str:
    iri = collection_iri(request, SWORD_2, record_set)
    updated = max((each.updated for each in page), default=record_set.created)
    parts = [_leaf("id", iri), _leaf("title", record_set.handle)]
    parts.append(_leaf("updated", clock.stamp(updated)))
    if more:
        parts.append(_leaf("link", rel="next", href=f"{iri}?after={page[-1].id}"))
    parts += [Documents(request, record_set, each).receipt(SWORD_2, None) for each in page]
    return _atom("feed", SWORD_2, parts)
