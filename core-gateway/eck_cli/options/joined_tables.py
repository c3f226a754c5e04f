"""Finds the tables that rules join. Only the command line does: a server opens no file by name."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from eck_profiles.formats.table.row import table_name
from eck_profiles.mapping.compiler import compiled


def lying_beside(rules: str, paths: Sequence[Path], rules_file: Path) -> Iterator[Path]:
    """The joined tables that are not among the paths, but beside one of them or the rules."""
    wanted = {table_name(join.table) for join in compiled(rules).joins}
    for path in paths if wanted else ():
        wanted -= {table_name(each.name) for each in (path.rglob("*") if path.is_dir() else [path])}
    # A zip or a workbook brings its own tables, and a namesake beside it may be an older one.
    loose = [path for path in paths if path.suffix.lower() in (".csv", ".tsv", ".tab", ".txt")]
    for folder in [path.parent for path in (*loose, rules_file)] if wanted and loose else ():
        for file in sorted(folder.iterdir()):
            if file.is_file() and file.suffix and (name := table_name(file.name)) in wanted:
                wanted.remove(name)
                yield file
