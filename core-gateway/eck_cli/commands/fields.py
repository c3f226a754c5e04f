"""`eck fields`: where each field of an export goes, without a server."""

import json
from typing import Any

import click

from eck_cli import terminal
from eck_cli.offline.run import Run, run_flags
from eck_profiles.model.findings import Level
from eck_profiles.reports.fields import FieldReport
from eck_shared.errors import BadInputError


@click.command("fields")
@run_flags
def command(**flags: Any) -> None:
    """List every field of an export, and the EDM properties that it goes to.

    A PATH is a file, a folder or a zip. Each path in the list can be given to --hide or to a rule.
    """
    report = FieldReport()
    run = Run(**flags, fields=report, prints_verdicts=False)
    summary = run.summarise()
    if not report.fields:
        errors = (group.examples[0] for group in summary.causes if group.level is Level.ERROR)
        reasons = " ".join(f"{each.message} {each.fix}" for each in errors)
        raise BadInputError("no-fields", f"No field was found. {terminal.plain(reasons)}")
    if run.as_json:
        for field in report.fields:
            print(json.dumps(field.to_json()))
        for remark in report.remarks:
            click.echo(remark, err=True)
    else:
        terminal.print_fields(report)
