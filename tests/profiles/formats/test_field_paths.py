from itertools import islice

import pytest

from eck_profiles.documents import Document
from eck_profiles.intake import split_paths
from eck_profiles.pipeline import process
from support.crosswalk import options


@pytest.mark.parametrize("folder", ["lido", "edm", "other/marc", "other/dc", "other/ead"])
def test_remembered_paths_are_those_of_the_leaves(corpus, folder):
    chosen = options("hide=title")
    sources = islice(split_paths([corpus / "data" / folder], chosen), 0, 2000, 7)
    documents = [each for source in sources if (each := process(source, chosen).document)]
    assert documents
    for document in documents:
        assert document.field_paths() == Document.field_paths(document)
