"""`eck check` on other people's EDM gives Metis's verdict, which is one for each record."""

import csv
import json

from click.testing import CliRunner

from eck_cli.main import main
from support import edm


def verdicts(*arguments):
    printed = CliRunner().invoke(main, [*map(str, arguments), "--json"]).stdout
    return [json.loads(line) for line in printed.splitlines()]


def test_a_shared_id_is_a_warning_to_check_but_keeps_the_second_from_being_written(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.xml").write_text(edm.record())
    (tmp_path / "in/b.xml").write_text(
        edm.record().replace("</edm:ProvidedCHO>", " </edm:ProvidedCHO>")
    )

    checked = verdicts("check", tmp_path / "in")
    converted = verdicts("convert", tmp_path / "in", "--out", tmp_path / "out")

    assert [[each["accepted"] for each in run] for run in (checked, converted)] == [
        [True, True],
        [True, False],
    ]
    assert "id-clash" in [finding["code"] for finding in checked[1]["findings"]]


def test_one_run_over_all_the_real_files_agrees_with_metis(corpus):
    folder = corpus / "data/edm"
    with (folder / "verdicts.tsv").open() as table:
        metis = {
            row["file"]: row["metis_verdict"] == "valid"
            for row in csv.DictReader(table, delimiter="\t")
        }

    ours = {}
    for verdict in verdicts("check", folder / "valid", folder / "invalid"):
        file = verdict["file"].removeprefix(f"{folder}/")
        ours[file] = ours.get(file, True) and verdict["accepted"]

    assert ours == metis
