import io

from rich.console import Console

from eck_cli.terminal import print_summary
from eck_profiles.batch.collection import ID_CLASH
from eck_profiles.formats.screen import FIELD_WITHHELD
from eck_profiles.model.findings import Finding, Level
from eck_profiles.reports.summary import Summary
from support.verdicts import verdict


def printed(*findings, encoding="utf-8"):
    summary = Summary()
    summary.add(verdict(findings=findings))
    screen = io.TextIOWrapper(io.BytesIO(), encoding)
    print_summary(summary, Console(file=screen, width=80, height=24))
    screen.seek(0)
    return screen.read()


def test_text_from_records_is_neither_markup_nor_a_control_sequence():
    assert "[red]a[/b] :smile: \ufffd[2J" in printed(ID_CLASH("[red]a[/b] :smile: \x1b[2J"))


def test_a_terminal_without_unicode_still_gets_the_summary():
    assert "Bl? jug" in printed(ID_CLASH("Blå jug"), encoding="ascii")


def test_warnings_give_way_to_errors_and_are_counted():
    warnings = [Finding(f"w{n}", Level.WARNING, "Hm.", "Mend.", None, None) for n in range(50)]
    text = printed(*warnings, ID_CLASH())
    assert len(text.splitlines()) < 24
    assert "--id-from" in text
    assert f"Not shown: {50 - text.count('Hm.')} kinds of warning." in text


def test_every_withheld_field_is_named_even_if_the_screen_is_too_small():
    text = printed(*(FIELD_WITHHELD(f"Price {n} is withheld.") for n in range(50)))
    assert [n for n in range(50) if f"Price {n} is" not in text] == []
