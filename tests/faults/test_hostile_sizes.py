"""Each would take gigabytes if it were read, and `eck check` has a cap of 400 MB."""

import io
import resource
import subprocess
import sys
import zipfile

import pytest

from support.exports import workbook
from support.lido import NAMESPACE, record
from support.zips import zipped

START = f'<lido:lido xmlns:lido="{NAMESPACE}">'.encode()
BLOCK = b" " * 1_000_000


def swollen(others, name, start):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for other, content in others.items():
            archive.writestr(other, content)
        with archive.open(name, "w") as member:
            member.writelines([start, *[BLOCK] * 450])
    return file.getvalue()


def swollen_workbook():
    with zipfile.ZipFile(io.BytesIO(workbook(objects=[["Title"], ["Jug"]]))) as book:
        parts = {name: book.read(name) for name in book.namelist() if "sheet1" not in name}
    return swollen(parts, "xl/worksheets/sheet1.xml", b"<worksheet>")


def nested_zips():
    content = record()
    for _ in range(40):
        content = zipped({"a.zip": content})
    return content


def laughs():
    entities = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
    return f'<!DOCTYPE lido [<!ENTITY e0 "ha">{entities}]>{record(title="@")}'.replace("@", "&e11;")


HOSTILE = {
    "zip bomb": (lambda: swollen({}, "a.xml", START), "limit-exceeded"),
    "workbook bomb": (swollen_workbook, "500 times its size"),
    "zips in zips": (nested_zips, "limit-exceeded"),
    "endless record": (lambda: START + BLOCK * 60, "limit-exceeded"),
    "deep envelope": (lambda: b"<a>" * 2_000_000, "limit-exceeded"),
    "deep record": (
        lambda: START + b"<a>" * 500_000 + b"</a>" * 500_000 + b"</lido:lido>",
        "record-not-well-formed",
    ),
    "entities": (laughs, "record-entity"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_it_is_refused_within_the_cap(tmp_path, name):
    make, said = HOSTILE[name]
    content = make()
    (tmp_path / "export").write_bytes(content.encode() if isinstance(content, str) else content)

    done = subprocess.run(
        [sys.executable, "-m", "eck_cli", "check", "--json", tmp_path / "export"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (400 << 20,) * 2),
        capture_output=True,
        timeout=120,
        check=False,
    )

    assert (done.returncode, done.stderr) == (1, b"")
    assert said in done.stdout.decode()
