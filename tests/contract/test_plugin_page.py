"""The examples of the page for plugin authors run as they are printed."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from support.lido import record, wrap
from support.zips import zipped

PAGE = (Path(__file__).parents[2] / "docs/guides/plugins.md").read_text()


@pytest.fixture
def run(server, provider, tmp_path):
    (tmp_path / "export.xml").write_bytes(wrap(record("a")))
    (tmp_path / "export.zip").write_bytes(
        zipped({"a.xml": record("a"), "b.xml": record("b", rights=None)})
    )

    def examples(language, *interpreter):
        environment = server.environment | {"PROVIDER": provider}
        return [
            subprocess.check_output(
                [*interpreter, code], cwd=tmp_path, env=environment, text=True, timeout=200
            )
            for code in re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)
        ]

    return examples


def test_the_curl_examples(run, tmp_path):
    (printed,) = run("sh", "sh", "-ec")

    assert '"Result": "success"' in printed
    assert "<edm:ProvidedCHO" in (tmp_path / "edm.xml").read_text()
    assert zipfile.ZipFile(tmp_path / "edm.zip").namelist() == ["Transformed_a.xml", "rejected.csv"]


def test_the_python_examples(run):
    blocking, asynchronous = run("python", sys.executable, "-c")

    assert re.fullmatch(r"a success \[\]\nb failure \[.*rights.*\]\n1 published\n", blocking)
    assert ("Blue jug" in asynchronous, "'AccessionNumber': '1921/4'" in asynchronous) == (
        True,
        True,
    )
