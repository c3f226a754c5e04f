import pytest

from eck_shared.errors import BadInputError
from eck_shared.settings import Settings, load_settings


@pytest.fixture
def toml(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return (tmp_path / "eck.toml").write_text


def test_a_flag_beats_a_variable_which_beats_the_file(toml, monkeypatch):
    toml('port = 1\noai_page_size=2\nallow_hosts=["a.example"]\n[services]\npid = "x"\nsets = "y"')
    monkeypatch.setenv("ECK_PORT", "3")
    monkeypatch.setenv("ECK_OAI_PAGE_SIZE", "4")
    monkeypatch.setenv("ECK_SERVICES_SETS", "z")

    settings = load_settings(port=5, host=None)

    assert (settings.port, settings.oai_page_size, settings.allow_hosts) == (5, 4, ("a.example",))
    assert settings.table("services") == {"pid": "x", "sets": "z"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("prot = 1", "no setting 'prot'"),
        ("port = ", "line 1|end of document"),
        ("oai_page_size = 0", "oai_page_size in eck.toml: '0' is not a positive number"),
        ('admin_email = "me"', "not an e-mail address"),
        ('trusted_proxies = ["gateway"]', "trusted_proxies in eck.toml"),
    ],
)
def test_a_bad_setting_is_named(toml, text, said):
    toml(text)

    with pytest.raises(BadInputError, match=said):
        load_settings()


@pytest.mark.parametrize("given", ["0", "-1", "soon", "inf", "nan"])
def test_a_number_in_a_table_must_be_positive(given):
    settings = Settings(tables={"push": {"timeout": given, "hours": 0.5}})

    assert [settings.positive_number("push", name, 6) for name in ("hours", "days")] == [0.5, 6]
    with pytest.raises(BadInputError, match=r"timeout in \[push\]"):
        settings.positive_number("push", "timeout", 60)
