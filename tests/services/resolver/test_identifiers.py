import pytest
from hypothesis import given
from hypothesis import strategies as st

from eck_resolver.identifiers import read_identifier
from eck_resolver.registry import load_registry
from eck_shared.errors import BadInputError
from eck_shared.settings import Settings

DOI, HANDLE = "https://doi.org/10.1000/182", "https://hdl.handle.net/20.500.12345/Ab-7"
ARK, SWEDISH = "https://n2t.net/ark:99999/fk4B7m25", "https://urn.kb.se/resolve?urn=urn:nbn:se:uu"
PASTED = {
    DOI: [
        *("10.1000/182", "doi:10.1000/182", " DOI: 10.1000/182\n", "info:doi/10.1000/182"),
        *("http://dx.doi.org/10.1000%2F182", "HTTPS://DOI.ORG/10.1000/182?locatt=x", f"<{DOI}>"),
        *("doi.org/10.1000/182", "hdl:10.1000/182", f"DOI: {DOI}", "\u00a010.1000/182\u200b"),
    ],
    "https://doi.org/10.5555/a%3C1%3E%23b": ["10.5555/a<1>#b"],
    "https://doi.org/10.5555/a%2Bb%3F%20100%25%C3%A9": ["10.5555/a+b? 100%é"],
    "https://doi.org/10.5555/a%2F..%2Fb": ["10.5555/a/../b"],
    "https://doi.org/10.5555/urn:nbn:de:1": ["https://doi.org/10.5555/urn:nbn:de:1"],
    HANDLE: ["20.500.12345/Ab-7", "HDL:20.500.12345/Ab-7", "info:hdl/20.500.12345/Ab-7", HANDLE],
    ARK: [
        *("ark:99999/fk4B7m25", "ARK:/99999/fk4B7m25", "https://x.example/a/ark:/99999/fk4B7m25"),
        *("n2t.net/ark:99999/fk4B7m25", "ARK: ark:/99999/fk4B7m25"),
    ],
    f"{ARK}/p%2F1.pdf?info": ["ark:99999/fk4B7m25/p%2F1.pdf?info"],
    "http://purl.org/dc/Terms/#x": ["http://PURL.org/dc/Terms/#x"],
    "https://w3id.org/ark:/1/2": ["w3id.org/ark:/1/2"],
    "https://ld.zdb-services.de/resource/organisations/DE-MUS-123456": [
        *("isil:DE-MUS-123456", "ISIL DE-MUS-123456", "info:isil/DE-MUS-123456"),
    ],
    f"{SWEDISH}:diva-3475": [
        *("urn:nbn:se:uu:diva-3475", "URN: urn:nbn:se:uu:diva-3475", f"{SWEDISH}:diva-3475&x=1"),
        *("urn:nbn:se:uu:diva-3475?+s=I2L", "https://any.example/urn%3Anbn%3Ase%3Auu%3Adiva-3475"),
    ],
    f"{SWEDISH}-a%26b%3Dc%2Bd": ["urn:nbn:se:uu-a&b=c+d"],
    "https://urn.fi/URN:NBN:fi:jyu-20094141421": ["http://urn.fi/URN:NBN:fi:jyu-20094141421"],
    "https://nbn.urn.hu/resolver/urn:nbn:hu-3952": ["https://nbn.urn.hu/N2L?urn:nbn:hu-3952"],
    "https://urn.nsk.hr/urn:nbn:hr:162:276509": ["urn:nbn:hr:162:276509"],
    "https://nbn-resolving.org/urn:nbn:sk-1": ["urn:nbn:sk-1"],
}


@pytest.mark.parametrize(("url", "pasted"), [(url, p) for url in PASTED for p in PASTED[url]])
def test_an_identifier_reaches_its_resolver_however_it_was_pasted(url, pasted):
    identifier = read_identifier(pasted)

    resolver = next(each for each in load_registry(Settings()) if each.takes(identifier))

    assert resolver.address_of(identifier) == url


@pytest.mark.parametrize(
    "pasted",
    [
        *("", " ", "10.1000/a\r\nSet-Cookie: x", "https://doi.org/10.1/%00", "doi:11.1/x"),
        *("doi:10.1000", "hdl:123", "urn:nbn:", "urn:nbn:de", "urn:nbn:d-1", "urn:nbn:de:"),
        *("ark:/99999", "isil:DE", "isil:DE-12345678901234567", "http://purl.org/"),
    ],
)
def test_broken_syntax_is_refused(pasted):
    with pytest.raises(BadInputError) as refusal:
        read_identifier(pasted)

    assert refusal.value.code == "malformed-identifier"


@pytest.mark.parametrize("host", ["purl.org.evil.test", "purl.org@evil.test", "evil.test/purl.org"])
def test_a_look_alike_host_is_no_purl(host):
    identifier = read_identifier(f"https://{host}/x")

    assert not any(each.takes(identifier) for each in load_registry(Settings()))


@pytest.mark.parametrize(
    ("urn", "warning"),
    [
        ("urn:nbn:de:9999-demo10", None),
        ("URN:NBN:DE:gbv:089-3321752945", None),
        ("urn:nbn:ch:bel-9039", None),
        ("urn:nbn:de:9999-demo17", "The check digit should be 0."),
        ("urn:nbn:se:9999-demo17", None),
    ],
)
def test_a_wrong_check_digit_is_a_warning(urn, warning):
    assert read_identifier(urn).warning == warning


@given(st.sampled_from(["", "doi:", "urn:nbn:de:", "ark:/1/", "http://purl.org/"]), st.text())
def test_any_text_is_read_or_refused_and_gives_a_plain_url(start, text):
    try:
        escaped = read_identifier(start + text).in_url(in_query=False)
    except BadInputError:
        return
    assert escaped.isascii()
    assert not set(escaped) & set(' "<>\r\n')


@pytest.mark.parametrize(
    "template", ["{id}", "https://{id}/x", "https://a.test{id}", "ftp://a/{id}"]
)
def test_no_template_lets_the_caller_choose_the_host(tmp_path, template):
    registry = tmp_path / "own.json"
    registry.write_text(f'[{{"name": "own", "pattern": ".", "template": "{template}"}}]')

    with pytest.raises(BadInputError, match="'own' needs a template"):
        load_registry(Settings(tables={"resolver": {"registry": registry}}))


def test_an_openurl_goes_to_the_configured_base():
    settings = Settings(tables={"resolver": {"openurl": "https://library.test/sfx"}})
    identifier = read_identifier("https://other.test/?sid=x&genre=book&title=A%26B")

    url = load_registry(settings)[0].address_of(identifier)

    assert url == "https://library.test/sfx?sid=x&genre=book&title=A%26B"
