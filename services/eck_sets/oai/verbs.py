"""The six verbs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sqlalchemy as sa
from oaipmh import error

from eck_profiles.model.edm_table import NAMESPACES, SCHEMA_URL
from eck_sets.oai import feed, markup
from eck_sets.oai.arguments import ListQuery, date_range, read_arguments, read_token
from eck_sets.oai.feed import Identifier, read_identifier
from eck_sets.oai.markup import OAI, element, elements, wrapped
from eck_sets.store import RecordSet, find_sets
from eck_shared import clock
from eck_shared.db import Database, database_time, provider_name
from eck_shared.errors import NotFoundError
from eck_shared.settings import Settings

_LIDO = "http://www.lido-schema.org"
# LIDO 1.1 accepts every 1.0 record.
_FORMATS = {
    "edm": (SCHEMA_URL, NAMESPACES["rdf"]),
    "lido": (f"{_LIDO}/schema/v1.1/lido-v1.1.xsd", _LIDO),
    "oai_dc": (f"{OAI}oai_dc.xsd", f"{OAI}oai_dc/"),
}
_PREFIXES = {name: name for name in _FORMATS} | {
    old: name for name in ("edm", "lido") for old in (name.upper(), f"{name}_raw")
}
_PAGE_BYTES = 32 << 20


def answer(
    database: Database,
    settings: Settings,
    provider: str | None,
    base_url: str,
    pairs: Sequence[tuple[str, str]],
) -> bytes:
    """The whole page. Errors of the protocol are pages too."""
    moment = clock.now()
    if not database.is_sqlite:  # it must be read before the snapshot is taken
        moment = database.reading(database_time)
    with database.read() as connection:
        name = provider_name(connection, provider) if provider else settings.repository_name
        if name is None:
            raise NotFoundError("no-such-provider", f"There is no provider {provider!r}.")
        arguments: dict[str, str] = {}
        try:
            arguments = read_arguments(pairs)
            repository = _Repository(connection, settings, provider, name, base_url)
            content = wrapped(arguments["verb"], repository.answer(arguments))
        except error.ErrorBase as fault:
            content = element("error", str(fault), {"code": fault.oainame()})
        # The next harvest starts from this date, so it must not be later than a commit that is not
        # visible yet.
        moment = min(moment, feed.closing_since(connection) or moment)
    return markup.envelope(moment, base_url, arguments, content)


@dataclass(frozen=True)
class _Repository:
    connection: sa.Connection
    settings: Settings
    provider: str | None
    name: str
    base_url: str

    def answer(self, arguments: dict[str, str]) -> list[bytes]:
        match arguments["verb"]:
            case "Identify":
                return self._identify()
            case "ListMetadataFormats":
                return self._list_formats(arguments.get("identifier"))
            case "ListSets":
                return self._list_sets(arguments.get("resumptionToken"))
            case "GetRecord":
                return self._get_record(arguments["identifier"], arguments["metadataPrefix"])
        if token := arguments.get("resumptionToken"):
            query = read_token(token)
        else:
            spec, start, end = map(arguments.get, ("set", "from", "until"))
            query = ListQuery(arguments["metadataPrefix"], spec, start, end)
        return self._list(query, with_metadata=arguments["verb"] == "ListRecords")

    def _identify(self) -> list[bytes]:
        domain = self.settings.oai_domain
        sample = Identifier(domain, self.provider or "provider", "set", "id")
        scheme = elements(
            scheme="oai", repositoryIdentifier=domain, delimiter=":", sampleIdentifier=str(sample)
        )
        namespace = f"{OAI}oai-identifier"
        description = markup.rooted("oai-identifier", namespace, f"{namespace}.xsd", [scheme])
        facts = elements(
            repositoryName=self.name,
            baseURL=self.base_url,
            protocolVersion="2.0",
            adminEmail=self.settings.admin_email,
            earliestDatestamp=clock.stamp(feed.earliest_datestamp(self.connection) or clock.now()),
            deletedRecord="persistent",
            granularity="YYYY-MM-DDThh:mm:ssZ",
            compression="gzip",
        )
        return [facts, wrapped("description", [description])]

    def _list_formats(self, identifier: str | None) -> list[bytes]:
        if identifier:
            offered = set(self._find(identifier, None)[1])
        else:
            offered = {name for each in self._sets.values() for name in each.formats}
            offered = offered or set(_FORMATS)
        return [
            wrapped("metadataFormat", [elements(metadataPrefix=n, schema=s, metadataNamespace=ns)])
            for n, (s, ns) in _FORMATS.items()
            if n in offered
        ]

    def _list_sets(self, token: str | None) -> list[bytes]:
        if token:
            raise error.BadResumptionTokenError("The list of sets is never split.")
        names: dict[str, str] = {}
        for each in self._sets.values():
            if not self.provider and each.provider not in names:
                names[each.provider] = str(provider_name(self.connection, each.provider))
            names[self._spec(each.provider, each.code)] = each.description or each.code
        if not names:
            raise error.NoSetHierarchyError("No set has been published yet.")
        return [wrapped("set", [elements(setSpec=k, setName=v)]) for k, v in names.items()]

    def _get_record(self, identifier: str, prefix: str) -> list[bytes]:
        target = _PREFIXES.get(prefix)
        item, offered = self._find(identifier, target)
        if target not in offered or not (item.payload or item.deleted):
            raise error.CannotDisseminateFormatError(f"This record is not offered as {prefix}.")
        return [markup.record(item, self._specs_of(item))]

    def _list(self, query: ListQuery, with_metadata: bool) -> list[bytes]:
        target, published = _PREFIXES.get(query.prefix), self._sets.values()
        offering = [each for each in published if target in each.formats]
        if target is None or (published and not offering):
            raise error.CannotDisseminateFormatError(f"{query.prefix} is not offered here.")
        wanted = f"{query.set_spec}:" if query.set_spec else ""
        chosen = [s for s in offering if f"{self._spec(s.provider, s.code)}:".startswith(wanted)]
        dates = date_range(query.start, query.end)
        scope = feed.Scope(chosen, self._other_owners(chosen, target), *dates)
        items, more = self._page(scope, query, target if with_metadata else None)
        if not items:
            raise error.NoRecordsMatchError("No record matches.")
        write = markup.record if with_metadata else markup.header
        parts = [write(item, self._specs_of(item)) for item in items]
        if more or query.cursor:
            sent = query.cursor + len(items)
            size = max(query.size or feed.count_items(self.connection, scope), sent + more)
            sequence, record_id = items[-1].position
            onward = replace(query, sequence=sequence, record_id=record_id, cursor=sent, size=size)
            place = {"completeListSize": size, "cursor": query.cursor}
            parts.append(element("resumptionToken", onward.token() if more else "", place))
        return parts

    def _page(
        self, scope: feed.Scope, query: ListQuery, target: str | None
    ) -> tuple[list[feed.Item], bool]:
        """A page's items, and whether more follow."""
        limit, items, size = self.settings.oai_page_size, list[feed.Item](), 0
        after = (query.sequence, query.record_id)
        for item in feed.list_items(self.connection, scope, after, target, limit + 1):
            if len(items) == limit or size > _PAGE_BYTES:
                return items, True
            items.append(item)
            size += len(item.payload or b"")
        return items, False

    @cached_property
    def _sets(self) -> dict[int, RecordSet]:
        """Those that have published records, their own or another set's."""
        only = {"provider": self.provider} if self.provider else {}
        targets = {link.target_id for link in feed.links(self.connection)}
        found = find_sets(self.connection, **only)
        return {each.id: each for each in found if each.live_commit or each.id in targets}

    def _other_owners(self, chosen: list[RecordSet], target: str) -> list[RecordSet]:
        ids = {each.id for each in chosen}
        owners = {link.owner_id for link in feed.links(self.connection) if link.target_id in ids}
        found = (each for owner in owners - ids for each in find_sets(self.connection, id=owner))
        return [each for each in found if target in each.formats]

    def _find(self, text: str, target: str | None) -> tuple[feed.Item, list[str]]:
        identifier = read_identifier(text)
        if identifier and (found := feed.find_item(self.connection, identifier, target)):
            is_ours = self.provider in (None, identifier.provider)
            if item := found[0] if is_ours else found[0].seen_from(self._sets):
                return item, found[1]
        raise error.IdDoesNotExistError(f"No record has the identifier {text}.")

    def _spec(self, provider: str, code: str) -> str:
        return code if self.provider else f"{provider}:{code}"

    def _specs_of(self, item: feed.Item) -> list[str]:
        """Every set of this repository that holds the record, or that it has just left."""
        _, provider, code, _ = item.identifier
        has_left = item.deleted and item.shown_in & item.gone_from
        own = [(provider, code)] if self.provider in (None, provider) and not has_left else []
        others = (self._sets.get(set_id) for set_id in sorted(item.shown_in))
        return [self._spec(*named) for named in own + [(s.provider, s.code) for s in others if s]]
