"""When the Dublin Core in a `mets.xml` is a record, and when it only labels a package."""

import pytest

from eck_profiles.intake import split_file, split_paths
from eck_profiles.options import RecordOptions
from support.lido import record
from support.zips import zipped

LIDO = record()
NOTED = ["mets-label-left-out"]


def described(name):
    return (
        '<dc xmlns="http://purl.org/dc/elements/1.1/">'
        f"<title>Delivery</title><identifier>{name}</identifier></dc>"
    )


def manifest(*contents):
    sections = (f"<dmdSec><mdWrap><xmlData>{each}</xmlData></mdWrap></dmdSec>" for each in contents)
    return f'<mets xmlns="http://www.loc.gov/METS/">{"".join(sections)}</mets>'


LABEL = manifest(described("a"))


@pytest.fixture(params=["zip", "folder"])
def split(request, tmp_path, monkeypatch):
    """The files of the records, and the codes of their findings."""
    monkeypatch.chdir(tmp_path)

    def split(files):
        if request.param == "zip":
            (tmp_path / "up").write_bytes(zipped(files))
        else:
            for name, content in files.items():
                (tmp_path / "up" / name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / "up" / name).write_text(content)
        records = list(split_paths(["up"], RecordOptions()))
        codes = [finding.code for each in records for finding in each.findings]
        return [each.file.removeprefix("up/") for each in records], codes

    return split


@pytest.mark.parametrize("folder", ["", "delivery/"])
@pytest.mark.parametrize("names", [["a.xml"], ["z.xml"], ["a.xml", "z.xml"], ["records/a.xml"]])
def test_a_label_beside_records_that_it_does_not_list_is_no_record(split, folder, names):
    paths = [folder + name for name in names]
    assert split({f"{folder}mets.xml": LABEL} | dict.fromkeys(paths, LIDO)) == (paths, NOTED)


def test_a_manifest_without_any_description_is_no_fault_beside_records(split):
    assert split({"METS.xml": manifest(), "a.xml": LIDO}) == (["a.xml"], [])


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"mets.xml": LABEL, "jug.jpg": "picture"}, ["mets.xml"]),
        ({"mets.xml": LABEL, "z.xml": described("z")}, ["z.xml", "mets.xml"]),
        ({"mets.xml": manifest(LIDO), "z.xml": LIDO}, ["mets.xml", "z.xml"]),
        (
            {"mets.xml": manifest(described("a"), described("b")), "z.xml": LIDO},
            ["mets.xml", "mets.xml", "z.xml"],
        ),
        (
            {"a.xml": LIDO, "b/mets.xml": LABEL, "c/mets.xml": LABEL, "cc/z.xml": LIDO},
            ["a.xml", "b/mets.xml", "c/mets.xml", "cc/z.xml"],
        ),
    ],
    ids=["media", "dublin core", "embedded", "several", "a folder for each object"],
)
def test_a_manifest_that_describes_objects_gives_them(split, files, expected):
    assert split(files) == (expected, [])


def test_what_cannot_be_read_does_not_make_a_label_of_a_record(split):
    assert split({"mets.xml": LABEL, "z.xml": ""}) == (["z.xml", "mets.xml"], ["file-empty"])


def test_a_manifest_that_is_sent_apart_is_a_record(tmp_path):
    (tmp_path / "mets.xml").write_text(LABEL)
    (only,) = split_file(tmp_path / "mets.xml", "delivery/mets.xml", RecordOptions())
    assert only.format == "dc"
