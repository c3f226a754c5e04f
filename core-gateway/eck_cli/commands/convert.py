"""`eck convert`: an export becomes a file for each accepted record, without a server."""

import os
from pathlib import Path
from typing import Any

import click

from eck_cli.offline.output import saving_to
from eck_cli.offline.run import Run, run_flags
from eck_cli.terminal import counted
from eck_profiles.model import Verdict
from eck_profiles.pipeline import TARGETS
from eck_profiles.writers.file_names import FileNames
from eck_shared.xml.safexml import XML_DECLARATION


@click.command("convert")
@click.option(
    "--out",
    metavar="DIR|FILE.zip",
    required=True,
    type=click.Path(path_type=Path),
    help="Where to write the records.",
)
@click.option(
    "--to",
    "target",
    type=click.Choice(list(TARGETS), case_sensitive=False),
    default="edm",
    show_default=True,
    help="The format to write.",
)
@run_flags
def command(out: Path, **flags: Any) -> None:
    """Write each record that Europeana would accept as a file of its own.

    A PATH is a file, a folder or a zip.
    """
    run = Run(out=out, **flags)
    names, written = FileNames(), 0
    with saving_to(out) as save:

        def write(verdict: Verdict, output: bytes) -> None:
            nonlocal written
            save(names.new(verdict.id or ""), XML_DECLARATION + output)
            written += 1

        summary = run.summarise(write)
    remark = f"Wrote {counted(written, 'file')} to {out}."
    if (older := _xml_files_in(out) - written) > 0:
        remark += f" It also holds {counted(older, 'XML file')} from before."
    run.conclude(summary, remark)


def _xml_files_in(out: Path) -> int:
    if not out.is_dir():
        return 0
    with os.scandir(out) as entries:
        return sum(entry.name.endswith(".xml") for entry in entries)
