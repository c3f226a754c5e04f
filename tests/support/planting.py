"""Real records of every format, with words planted in them that can be looked for afterwards."""

from dataclasses import replace

from eck_profiles.formats import registry
from eck_profiles.formats.base import UnreadableError
from eck_profiles.formats.table.row import Row
from eck_profiles.intake import split_paths
from support.crosswalk import options

IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
DEFAULTS = (
    *(f"rights={IN_COPYRIGHT}", "type=IMAGE", "language=en", "lenient=yes"),
    *("data-provider=Example Museum", "shown-at=https://museum.example/{id}"),
)
FOLDERS = {"lido": "lido", "edm": "edm/valid"} | {
    name: f"other/{name}" for name in ("csv", "dc", "ead", "marc")
}


def real_records(corpus, name, chance, each=6):
    """A few readable ones from each institution."""
    top = corpus / "data" / FOLDERS[name]
    for folder in sorted(path for path in top.iterdir() if path.is_dir()) or [top] * 4:
        found = [source for source in split_paths([folder], options()) if parsed(source)]
        yield from chance.sample(found, min(len(found), each))


def parsed(source):
    try:
        kind = registry.formats().get(source.format)
        return kind and kind.parse(source, options(), verbatim=True)
    except UnreadableError:
        return None


def planted(document, words):
    """The record with a word added to each of these leaves."""
    for leaf, word in words.items():
        text = document.text_of(leaf)
        document.replace(leaf, text + ("" if text.startswith("http") else " ") + word)
    if not document.columns:
        return replace(document.source, data=document.serialize())
    own, *joined = document.tables
    return replace(document.source, data=Row(own.headings, own.rows[0], joined).to_bytes())
