"""`translate`: adds machine translations, each tagged with its language."""

from collections.abc import Iterator

from eck_curation import Record, Status, Task
from eck_curation.record import Json
from eck_curation.tasks.support import translators
from eck_curation.tasks.support.cache import Cache
from eck_profiles.model.amendments import Amendment
from eck_profiles.values.languages import known_language

_NO_ONE_LANGUAGE = ("und", "mul", "zxx", "mis")
_DAYS_KEPT = 3650  # a text that is translated twice may come out differently


def _language(tag: str | None) -> str | None:
    language = tag and (known_language(tag) or "").partition("-")[0]
    return language if language and language not in _NO_ONE_LANGUAGE else None


class Translate(Task):
    mutative = True

    def start(self) -> None:
        given = self.properties
        self._service = given.required("service").lower()
        if self._service not in translators.SERVICES:
            raise given.fault("service", f"must be one of {', '.join(translators.SERVICES)}")
        self._fields = given.names("field.targets", "dc.title, dc.description")
        self._targets = [known_language(each) or "" for each in given.names("language.targets")]
        if not (self._targets and all(self._targets)):
            raise given.fault("language.targets", "must list languages, such as en, de")
        self._cache = Cache(self.installation.settings, "translations", _DAYS_KEPT)

    def perform(self, record: Record) -> Status:
        earlier, item = record.earlier_changes, f"Item: {record.handle}"
        wanted = [new for field in self._fields for new in self._translations(record, field)]
        wanted = list(dict.fromkeys(wanted))
        if set(wanted) == set(earlier):
            return self.conclude(Status.SKIP, f"{item} has nothing new to translate")
        if earlier:  # some are of texts that have changed since
            record.undo_earlier_changes()
        for amendment in wanted:
            record.amend(amendment)
        return self.conclude(Status.SUCCESS, f"{item} translated values: {len(wanted)}")

    def _translations(self, record: Record, field: str) -> Iterator[Amendment]:
        """Never from a translation, nor into a language that the field has of its own."""
        made = {(each.value, each.lang) for each in record.earlier_changes if each.field == field}
        originals = [
            value
            for value in record.fields.get(field, ())
            if not value.get("is_reference") and (value["value"], value.get("lang")) not in made
        ]
        sources = [self._source(record, value) for value in originals]
        for target in self._targets:
            if _language(target) in sources:
                continue
            for value, source in zip(originals, sources, strict=True):
                if source == sources[0] and value["value"].strip():  # others say the same again
                    text, detected = self._translated(value["value"], source, target)
                    if text and text != value["value"] and _language(detected) != _language(target):
                        yield Amendment("add", field, text, target, old=value["value"])

    def _source(self, record: Record, value: Json) -> str | None:
        named = record.values(self.properties.text("field.language", "dc.language"))
        tags = (value.get("lang"), *named[:1], self.properties.text("language.default"))
        return next(filter(None, map(_language, tags)), None)

    def _translated(self, text: str, source: str | None, target: str) -> translators.Translated:
        question = (self._service, text, source, target)
        key = repr((self.properties.text("api.url"), *question))
        translation, detected = self._cache.get(key, lambda: translators.translate(self, *question))
        return translation, detected
