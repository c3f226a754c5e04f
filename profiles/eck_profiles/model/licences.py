"""Which statement a record goes out under. It is never more open than its owner said.

A wording is a statement of rights that is given in words, such as `All rights reserved`.
"""

from shlex import quote

from eck_profiles.model.amendments import corrected_text
from eck_profiles.model.builder import RecordBuilder
from eck_profiles.model.decisions import CHOSEN, CONSTANT, DEFAULT, decided, is_decided
from eck_profiles.model.defaults import MEDIA_PROPERTIES, default_rights
from eck_profiles.model.edm import EdmRecord, Given, Resource, Value, literal, reference
from eck_profiles.model.edm_table import WEB_RESOURCE
from eck_profiles.model.findings import Finding, Place, error_cause, warning_cause
from eck_profiles.model.texts import origins_of
from eck_profiles.values import rights, rights_wordings

UNDECIDED = error_cause(
    "rights-wording-undecided",
    "The record gives its rights in words, and the museum has not said which statement they mean.",
    "Decide each wording with --rights-map. A * in it stands for any text.",
    "--rights-map OLD=NEW",
)
STILL_PUBLISHED = warning_cause(  # only a set's report has it
    "rights-old-version-published",
    "The record is held back, but its older version stays in the feed, with its old licence.",
    "Decide its wording with --rights-map, or withdraw it with --delete. Then commit.",
)
OTHER_LICENCE = warning_cause(
    "option-rights-contradicted",
    "The record names a licence in words, but is published under the one that --rights gives.",
    "If the record is right, enter that licence's URI, or pass --rights-map.",
    "--rights-map OLD=NEW",
)
UNLICENSED = warning_cause(
    "source-media-without-rights",
    "A media file has no rights URI, and is left out so that it does not fall under another's.",
    "Enter the file's rights statement in rightsResource/rightsType, or pass --rights.",
    "--rights URI",
)

METADATA = "Metadata: "  # starts the licence of the description, which is never a file's

_LONGEST_WORDING = 300

Wordings = list[tuple[Resource, Value]]


def add_terms(builder: RecordBuilder, values: list[Value]) -> None:
    """The links and words of one field. If these speak of metadata, no link is taken for a file."""
    is_doubtful = any(rights_wordings.names_metadata(value.text) for value in values)
    for value in (each for each in values if each.text):
        if is_doubtful and " " not in value.text:
            builder.add_reference("dc:rights", value.text, value.origins)
        else:
            builder.add("edm:rights", value.text, value.origins, value.lang)


def add_terms_of_metadata(builder: RecordBuilder, values: list[Value]) -> None:
    """They are labelled, so that nobody takes them for those of the files."""
    if texts := {value.text: 0 for value in values if value.text}:
        text = literal(METADATA + "; ".join(texts), None, *origins_of(values))
        builder.edm.aggregation.add("dc:rights", text)


def wordings_of(builder: RecordBuilder) -> Wordings:
    """Each with the file that it is about, or else with the object."""
    edm = builder.edm
    said = [(edm.cho, value) for value in builder.rights_words]
    for resource in (edm.cho, edm.aggregation, *edm.related):
        owner = resource if resource.kind == WEB_RESOURCE else edm.cho
        for value in resource.properties.get("dc:rights", ()):
            if not (resource is edm.aggregation and value.text.startswith(METADATA)):
                said.append((owner, value))
    return [(owner, value) for owner, value in said if _is_wording(value, builder)]


def is_settled(edm: EdmRecord) -> bool:
    """Whether the record and each of its files have statements of their own. Most have."""
    for resource in (edm.aggregation, *(each for each in edm.related if each.kind == WEB_RESOURCE)):
        own = resource.properties.get("edm:rights")
        if not own or source_of(own[0]) != "record":
            return False
    return True


def _is_wording(value: Value, builder: RecordBuilder) -> bool:
    if CONSTANT in value.origins or not value.text.strip():
        return False
    nodes = (each for each in value.origins if not isinstance(each, Given))
    is_credit = any(rights_wordings.names_credit(builder.source.path_of(node)) for node in nodes)
    if not rights_wordings.is_mere_credit(value.text, is_credit):
        return True
    decision = decided(value, builder.options)  # a pattern is not meant for credits
    return bool(decision and "*" not in decision.origins[-1].name)


def take_from_words(builder: RecordBuilder) -> None:
    """Give a statement to what has none, if its words hold an address or have been decided."""
    edm = builder.edm
    wordings = [] if is_settled(edm) else wordings_of(builder)
    if not wordings:
        return
    files = [each for each in edm.related if each.kind == WEB_RESOURCE]
    stated = []
    for resource in (edm.cho, *files):
        own = [value for owner, value in wordings if owner is resource]
        if not resource.states("edm:rights") and (statement := _statement_in(own, builder)):
            stated.append((resource, statement))
    general = _general(edm, wordings, [each for owner, each in stated if owner is edm.cho])
    main = None
    for file, statement in (pair for pair in stated if pair[0] is not edm.cho):
        file.properties["edm:rights"] = [statement]
        words = file.properties["dc:rights"]
        words[:] = [each for each in words if rights.repair(each.text) != statement.text]
        main = statement if file.about == edm.aggregation.first("edm:isShownBy") else main
    if main:
        _keep_apart(builder, files, general or default_rights(builder.options))
    if main or general:
        edm.aggregation.properties["edm:rights"] = [main] if main else general


def _statement_in(wordings: list[Value], builder: RecordBuilder) -> Value | None:
    """Of several, the one that is no more open than any other, if there is such a one."""
    found = []
    for value in wordings:
        uris = [] if value.is_reference else rights.uris_in(value.text)
        if decision := decided(value, builder.options):
            found.append(decision)
        elif uris and not rights_wordings.names_metadata(value.text):
            is_mixed = rights_wordings.reserves_rights(value.text) and any(
                map(rights.allows_reuse, uris)
            )
            if is_mixed or not all(map(rights.is_accepted, uris)):
                return None
            found += [reference(uri, *value.origins) for uri in uris]
    safe = (a for a in found if not any(rights.is_more_open(a.text, b.text) for b in found))
    return next(safe, None)


def _general(edm: EdmRecord, wordings: Wordings, of_object: list[Value]) -> list[Value]:
    """What is said of the object does not reach a file that says something else of itself."""
    own = edm.aggregation.properties.get("edm:rights", [])
    if own and CONSTANT not in own[0].origins:
        return own
    is_contested = any(
        not owner.states("edm:rights") for owner, _ in wordings if owner is not edm.cho
    )
    if is_contested and of_object and rights.allows_reuse(of_object[0].text):
        return own
    return of_object or own


def _keep_apart(builder: RecordBuilder, files: list[Resource], statement: list[Value]) -> None:
    """Europeana would put a file without a statement under the main file's."""
    links = builder.edm.aggregation.properties
    for file in (each for each in files if not each.states("edm:rights")):
        if statement:
            file.properties["edm:rights"] = statement[:1]
            continue
        builder.edm.related.remove(file)
        for name in (name for name in MEDIA_PROPERTIES if name in links):
            links[name] = [link for link in links[name] if link.text != file.about]
        message = f"{file.about} has no rights URI, so it is left out."
        fix = "Enter the file's rights statement, or pass --rights."
        builder.findings.append(UNLICENSED(message, builder.locate("edm:rights"), fix=fix))


def undecided(builder: RecordBuilder, wordings: Wordings) -> list[tuple[Value, Value | None]]:
    """The wordings that have no statement of their own, each with the one that stands instead."""
    edm, found = builder.edm, list[tuple[Value, Value | None]]()
    general = edm.aggregation.properties.get("edm:rights", [])
    for owner, value in wordings:
        own = owner.properties.get("edm:rights") or general
        if not own:
            found.append((value, None))
        if owner is edm.cho:  # what is said of the object bears on each file
            own = [
                *own,
                *(v for each in edm.related for v in each.properties.get("edm:rights", ())),
            ]
        for statement in own:
            # To decide one of a record's wordings must not overrule another that says the opposite.
            is_overruled = is_decided(statement) and not decided(value, builder.options)
            if _is_default(statement) or (
                is_overruled and rights_wordings.reserves_rights(value.text)
            ):
                found.append((value, statement))
    return found


def hold_back(builder: RecordBuilder, wordings: list[tuple[Value, Value | None]]) -> bool:
    """Report the `undecided`. Returns whether an open statement had to give way to one."""
    too_open: list[Value] = []
    found: dict[str, Finding] = {}
    for value, default in wordings:
        if default and rights_wordings.agrees(value.text, default.text):
            continue
        if default is None or rights.allows_reuse(default.text):
            too_open += [default] if default else []
            found[value.text] = _undecided(value.text, _place(value, builder))
        elif (uri := rights.named(value.text)) and uri != default.text:
            message = f"The record says {value.text!r}, but is published under {default.text}."
            fix = f'If the record is right, pass --rights-map "{value.text}={uri}".'
            found.setdefault(value.text, OTHER_LICENCE(message, _place(value, builder), fix=fix))
    builder.findings += found.values()
    for resource in (builder.edm.aggregation, *builder.edm.related) if too_open else ():
        if any(each in too_open for each in resource.properties.get("edm:rights", ())):
            del resource.properties["edm:rights"]
    return bool(too_open)


def _undecided(text: str, at: Place) -> Finding:
    wording, proposal = as_listed(text), rights_wordings.proposal(text)
    pair = quote(f"{wording}={proposal or 'URI'}")
    fix = "If ECK's proposal is right, pass" if proposal else "Choose its statement, and pass"
    message = f"The record's rights are given in words: {wording!r}."
    return UNDECIDED(message, at, fix=f"{fix} --rights-map {pair}.")


def _place(value: Value, builder: RecordBuilder) -> Place:
    nodes = [each for each in value.origins if not isinstance(each, Given)]
    return builder.source.place(nodes[0]) if nodes else builder.locate("dc:rights")


def as_listed(wording: str) -> str:
    """A long one ends in `*`, so that it can still be decided as it is shown."""
    text = " ".join(wording.split())
    return text if len(text) <= _LONGEST_WORDING else f"{text[:_LONGEST_WORDING]}*"


def _is_default(statement: Value) -> bool:
    is_fixed = DEFAULT in statement.origins or CONSTANT in statement.origins
    return is_fixed and corrected_text(statement) is None and not is_decided(statement)


def source_of(statement: Value) -> str:
    """Where it came from: the record, a decision, the default, a rule or an amendment."""
    origins = [each for each in statement.origins if isinstance(each, Given)]
    if not origins:
        return "record"
    if corrected_text(statement) is not None:
        return "amendment"
    if is_decided(statement):
        return "decision"
    if DEFAULT in origins:
        return "default"
    is_ruled = {CONSTANT, CHOSEN}.intersection(origins)
    return "rule" if is_ruled or statement.origins == (Given("stylesheet"),) else "record"
