import pytest

from eck_sets.store.field_names import names

NOTE = 'objectDescriptionWrap/objectDescriptionSet@lido:type="history"/descriptiveNoteValue'


@pytest.mark.parametrize(
    ("path", "field", "expected"),
    [
        ("insurance  value", "Insurance value", True),
        ("Price", "images.Price", True),
        ("Price", "Price paid", False),
        ("dcterms.provenance", "dcterms:provenance", True),
        ("lido:objectDescriptionSet", NOTE, True),
        ("./descriptiveNoteValue", NOTE, True),
        ("objectDescriptionSet[@lido:type='history']", NOTE, True),
        ('objectDescriptionSet@lido:type="valuation"', NOTE, False),
        ("descriptiveNoteValue/objectDescriptionSet", NOTE, False),
        ("did/unitdate/@normal", "did/unitdate/@normal", True),
        ("marc852c", "852$c", True),
        ("9XX", "952$a", True),
        ("852$b", "852$c", False),
    ],
)
def test_whether_a_path_names_a_field(path, field, expected):
    assert names(path, field) is expected
