"""The manual's tutorial and its examples of rules, run as they are printed."""

import re
import shlex
from pathlib import Path

from support import oai
from support.crosswalk import options

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_three_commands_publish_a_spreadsheet(server, provider, tmp_path):
    (tmp_path / "objects.csv").write_text(blocks("guides/tutorial.md", "csv")[0], "utf-8")
    serve, *commands = (
        blocks("guides/tutorial.md", "sh")[0].replace("harbour", provider).splitlines()
    )
    assert serve == "eck serve"  # which `server` has run

    suggest, supply = (server.eck(*shlex.split(line)[1:], cwd=tmp_path) for line in commands)

    rules = (tmp_path / "objects.rules").read_text("utf-8")
    assert (suggest.returncode, supply.returncode) == (0, 1)
    assert ("COPY,Title,dc:title" in rules, "#   Insurance value" in rules) == (True, True)
    assert "2 accepted, 1 rejected" in supply.stdout
    assert "objects.csv:4" in supply.stdout
    assert set(oai.live(server, provider)) == {"001", "002"}
    feed = server.get(f"/oai/{provider}?verb=ListRecords&metadataPrefix=edm").text
    assert (">Harbour at dusk<" in feed, ">4000<" in feed) == (True, False)


def test_the_manuals_rules_can_be_read():
    examples = blocks("reference/rules.md", "text")

    assert [options(f"rules={text}").rules for text in examples] == examples != []
