"""On real records, `convert` and `check --json` give what the release gave, byte for byte.

Delete this file with the first change that means to alter the output.
"""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from difflib import unified_diff
from itertools import islice, product
from pathlib import Path

import pytest

from support.release import CURRENT_PYTHON, RELEASED_PYTHON, run

DEFAULTS = [
    *("--type", "IMAGE", "--language", "en", "--data-provider", "Example Museum"),
    *("--rights", "http://rightsstatements.org/vocab/InC/1.0/"),
    *("--shown-at", "https://museum.example/objects/{id}"),
    *("--media-base", "https://museum.example/media/"),
]

# One process runs many commands, since starting Python would take most of the time.
RUNNER = """
import json, sys
from pathlib import Path
from click.testing import CliRunner
from eck_cli.main import main

for name, arguments in json.load(sys.stdin).items():
    Path(name).mkdir(parents=True)
    result = CliRunner().invoke(main, arguments, prog_name="eck", catch_exceptions=False)
    Path(name, "stdout").write_bytes(result.stdout_bytes)
    Path(name, "status").write_text(str(result.exit_code))
"""


def _commands(data, part):
    """By the folder that gets each one's results."""
    folders = {Path(top) for top, _, files in os.walk(data / part) if files}
    # A folder is read with all below it, so the top one gives only its own files.
    inputs = sorted(folders - {data / part} | set(filter(Path.is_file, (data / part).iterdir())))
    commands = {}
    for path, (label, options) in product(inputs, {"bare": [], "defaults": DEFAULTS}.items()):
        stem, common = f"{path.relative_to(data)}/{label}", [str(path), "--jobs", "1", *options]
        commands[f"{stem}/check"] = ["check", "--json", *common]
        for target in ("edm", "lido", "oai_dc"):
            out = f"{stem}/{target}"
            commands[out] = ["convert", "--to", target, "--out", f"{out}/records", *common]
    return commands


def _results(python, commands, folder):
    folder.mkdir()
    run(python, "-c", RUNNER, input=json.dumps(commands).encode(), cwd=folder)
    return {str(each.relative_to(folder)): each for each in folder.rglob("*") if each.is_file()}


def _difference(name, released, current):
    def lines(file):
        text = file.read_bytes().decode(errors="backslashreplace")
        return text.replace("><", ">\n<").replace(', {"code"', ',\n{"code"').split("\n")

    if not (released and current):
        return f"{name} is {'missing' if released else 'new'}"
    diff = unified_diff(lines(released), lines(current), str(released), str(current), lineterm="")
    return "\n".join(line[:600] for line in islice(diff, 40)) or f"{name} differs in line breaks"


@pytest.mark.parametrize("part", ["lido", "edm", "other", "more"])
def test_same_output(corpus, tmp_path, part):
    commands = _commands(corpus / "data", part)
    with ThreadPoolExecutor() as pool:
        released, current = pool.map(
            _results,
            (RELEASED_PYTHON, CURRENT_PYTHON),
            (commands, commands),
            (tmp_path / "released", tmp_path / "current"),
        )
    assert any(b'"findings"' in file.read_bytes() for file in released.values())
    assert part == "more" or any("/records/" in name for name in released)
    differing = [
        name
        for name in sorted(released.keys() | current.keys())
        if name not in released
        or name not in current
        or released[name].read_bytes() != current[name].read_bytes()
    ]
    if differing:
        # A summary differs because a record does, so a record or a finding is shown first.
        first = min(differing, key=lambda name: "/check/" not in name and "/records/" not in name)
        shown = _difference(first, released.get(first), current.get(first))
        others = "\n".join(differing[:20])
        pytest.fail(f"{shown}\n\n{len(differing)} files differ:\n{others}", pytrace=False)
