import pytest

from eck_profiles.options import RecordOptions
from eck_profiles.values.dates import iso_date
from eck_shared.errors import BadInputError
from support.crosswalk import options

BY = "http://creativecommons.org/licenses/by/4.0/"


@pytest.mark.parametrize(
    "typed",
    [
        *("rights=CC BY", "rights=http://www.europeana.eu/rights/rr-f/", "type=PHOTO"),
        *(f"rights-map={BY}", "rights-map=old=new", f"rights-map=={BY}"),
        *("language=xx", "language=de, en", "lenient=perhaps", "data-provider=a\x00b"),
        *("shown-at=https://museum.example/", "shown-at=museum.example/{id}"),
        *("media-base=C:\\images", "base-uri=objects", "base-uri=https://", "base-uri=urn:100%"),
        *('hide=repositorySet@lido:type="former', "hide=/"),
    ],
)
def test_a_bad_option_is_refused_by_name(typed):
    with pytest.raises(BadInputError, match=f"^--{typed.partition('=')[0]} "):
        options(typed)


def test_options_are_stored_in_their_usual_spelling():
    typed = options(
        *("rights=https://creativecommons.org/licenses/by/4.0", "type=image", "language=ger"),
        *("baseUri=https://id.example", "hide=Price [€]"),
    )
    assert typed == RecordOptions(
        rights=BY, type="IMAGE", language="de", base_uri="https://id.example/", hide=("Price [€]",)
    )
    assert RecordOptions.from_json(typed.to_json()) == typed


def test_either_side_of_a_rights_map_may_hold_an_equals_sign():
    old = "https://museum.example/terms?id=3"
    assert options(f"rights-map={old}={BY}?lang=de").rights_map == ((old, BY),)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        *[("1.7.1921", "1921-07-01"), ("7/1921", "1921-07"), ("19210701", "1921-07-01")],
        *[("1921-07-01T10:00:00", "1921-07-01"), ("1921-00-00", "1921"), ("800", "0800")],
        *[("3/4/1921", "3/4/1921"), ("1921-22", "1921-22"), ("-28400000", "-28400000")],
        *[("0000-00-00", None), ("9999", None)],
    ],
)
def test_a_date_is_put_in_iso_form_only_if_that_takes_no_guess(written, expected):
    assert iso_date(written) == expected
