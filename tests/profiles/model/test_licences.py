"""A record never goes out more openly than its owner said, whatever its format."""

import shlex
from datetime import UTC, datetime

import pytest

from eck_profiles.model.amendments import Amendment
from eck_profiles.pipeline import process
from eck_profiles.reports.summary import Summary
from eck_profiles.values import rights, rights_wordings
from support import edm, lido
from support.crosswalk import codes, described, finding, links, options, prefixed, texts
from support.exports import BOOK, DC, DEFAULTS, EAD, delimited, marcxml, only, outcomes
from support.lido import CC0
from support.planting import IN_COPYRIGHT

BY, BY_NC = (f"http://creativecommons.org/licenses/{name}/4.0/" for name in ("by", "by-nc"))
MARK = "http://creativecommons.org/publicdomain/mark/1.0/"
HELD = ["rights-wording-undecided"]


def sheet(*words, heading="Rights"):
    rows = [
        [n, f"Jug {n}", "jug", f"https://museum.example/{n}.jpg", w] for n, w in enumerate(words)
    ]
    return delimited([["ID", "Title", "Object name", "Image", heading], *rows])


def dc(*words):
    return DC.replace(
        "</oai_dc:dc>", "".join(f"<dc:rights>{w}</dc:rights>" for w in words) + "</oai_dc:dc>"
    )


def ead(terms):
    return EAD.replace("<dsc>", f"{terms}<dsc>")


def without_statement(words):
    record = edm.record(more=edm.text("dc:rights", words))
    start, _, rest = record.partition("<edm:rights")
    return start + rest.partition(">")[2]


SAYING = {
    "lido": lambda words: lido.record(rights=words),
    "csv": sheet,
    "dc": dc,
    "marc": lambda words: marcxml(*BOOK, f"540   $a{words}"),
    "marc 856": lambda words: marcxml(*BOOK[:-1], f"{BOOK[-1]}$t{words}"),
    "ead": lambda words: ead(f"<userestrict><p>{words}</p></userestrict>"),
    "edm": without_statement,
}


def first(content, *typed):
    return outcomes(content, *typed)[0]


def statement(outcome):
    assert codes(outcome, "error") == []
    return outcome.verdict.rights, outcome.verdict.rights_from


@pytest.mark.parametrize("name", SAYING)
@pytest.mark.parametrize("words", ["Alle Rechte vorbehalten", "כל הזכויות שמורות"])
def test_words_wait_under_an_open_default_but_not_under_a_closed_one(name, words):
    export = SAYING[name](words)

    held = first(export, f"rights={CC0}")

    assert (codes(held, "error"), held.verdict.wordings) == (HELD, (words,))
    assert CC0.encode() not in held.render("edm")
    assert statement(first(export, f"rights={IN_COPYRIGHT}")) == (IN_COPYRIGHT, "default")


@pytest.mark.parametrize("name", SAYING)
def test_the_advice_decides_a_wording_and_ecks_proposal_alone_does_not(name):
    export = SAYING[name]("Tous droits réservés, l'artiste")
    advice = finding(first(export), "rights-wording-undecided").fix
    pair = shlex.split(advice.partition("--rights-map")[2].rstrip("."))[0]

    assert statement(first(export, f"rights-map={pair}")) == (IN_COPYRIGHT, "decision")
    assert not outcomes(export, defaults=())[0].verdict.rights


@pytest.mark.parametrize("name", SAYING)
def test_an_address_in_a_sentence_is_the_record_s_own_statement(name):
    export = SAYING[name](f"Use it under ({BY_NC.replace('http', 'https')}deed.de). Thanks.")

    assert statement(first(export)) == (BY_NC, "record")


@pytest.mark.parametrize(
    "words",
    [
        f"The metadata is under {CC0}",
        f"Text: {BY}. Photograph: all rights reserved",
        f"Metadaten: {CC0} Bild: © A. Roe",
        "See http://rightsstatements.org/vocab/NoC-US/1.0/ for terms",
        f"Either {BY_NC} or {BY.replace('/by/', '/by-sa/')}",
    ],
)
def test_an_address_that_is_not_plainly_the_file_s_licence_stays_words(words):
    assert codes(first(dc(words)), "error") == HELD
    assert statement(first(dc(words), f"rights={IN_COPYRIGHT}")) == (IN_COPYRIGHT, "default")


@pytest.mark.parametrize(
    ("words", "default", "applies"),
    [
        *((words, MARK, True) for words in ("Public Domain.", "gemeinfrei", "Domaine public")),
        ("CC BY", BY, True),
        ("CC BY-NC", BY, False),
        ("Not in the public domain", MARK, False),
        ("Public domain in the US; elsewhere all rights reserved", MARK, False),
        ("© A. Roe", BY, False),
        ("In copyright", "http://rightsstatements.org/vocab/NoC-NC/1.0/", False),
        ("Gift of the Friends of the Museum", CC0, True),
        ("Foto: A. Roe", CC0, True),
        ("Photo: A. Roe, used with permission", CC0, False),
    ],
)
def test_an_open_default_applies_only_where_the_words_agree(words, default, applies):
    assert first(dc(words), f"rights={default}").verdict.accepted == applies


@pytest.mark.parametrize(
    ("credit", "applies"), [("The Roe Fund, 1999", True), ("© Estate of A. Roe", False)]
)
def test_a_mere_credit_line_is_no_statement_of_rights(credit, applies):
    work = f"<rightsWorkSet><creditLine>{credit}</creditLine></rightsWorkSet>"
    for export in (
        sheet(credit, heading="Credit line"),
        lido.record(rights=None, work_rights=prefixed(work)),
    ):
        assert first(export).verdict.accepted == applies


def test_the_very_words_come_before_a_pattern_and_no_pattern_takes_a_statement_away():
    export = sheet("© A", "© Museum [1]", "© Museum of B", BY_NC, "")
    pairs = (f"*={CC0}", f"© *={IN_COPYRIGHT}", f"© Museum [1]={BY}", f"© Museum of *={MARK}")

    found = outcomes(export, *(f"rights-map={pair}" for pair in pairs), f"rights={BY}")

    assert [each.verdict.rights for each in found] == [IN_COPYRIGHT, BY, MARK, BY_NC, BY]


def test_one_decision_does_not_overrule_the_record_s_other_words():
    export, decided = dc("Free to view", "All rights reserved"), f"rights-map=Free to view={BY}"

    assert codes(first(export, decided), "error") == HELD
    both = first(export, decided, f"rights-map=All rights reserved={IN_COPYRIGHT}")
    assert statement(both) == (IN_COPYRIGHT, "decision")


def test_a_file_s_own_licence_covers_no_other_file():
    files = (f"856 40$uhttps://m.example/1.jpg$r{BY}", "856 40$uhttps://m.example/2.jpg")
    export = marcxml(*BOOK[:-1], *files)

    filled = first(export, f"rights={IN_COPYRIGHT}")
    alone = outcomes(export, defaults=["data-provider=M"])[0]

    assert statement(filled) == statement(alone) == (BY, "record")
    assert described(filled, "https://m.example/2.jpg") == {"edm:rights": [IN_COPYRIGHT]}
    assert (links(alone, "edm:hasView"), codes(alone, "warning")[0]) == (
        [],
        "source-media-without-rights",
    )


def test_the_licence_of_a_finding_aid_is_not_that_of_its_images():
    terms = f'<userestrict type="ead"><p><extref href="{CC0}">CC0</extref></p></userestrict>'

    unit = first(ead(terms), f"rights={IN_COPYRIGHT}")

    assert statement(unit) == (IN_COPYRIGHT, "default")
    assert texts(unit, "dc:rights") == [f"Metadata: {CC0}; CC0"]


def test_a_column_with_the_licence_of_the_metadata_is_not_taken_for_the_image_s():
    row = first(sheet(CC0, heading="Metadata terms"), f"rights={IN_COPYRIGHT}")

    assert statement(row) == (IN_COPYRIGHT, "default")


@pytest.mark.parametrize(
    "export",
    [
        *(
            sheet("Ask us", heading=name)
            for name in ("Rättigheter", "Usage terms", "Copyright note")
        ),
        sheet("Alle rechten voorbehouden", heading="Remarks"),
        marcxml(*BOOK, "542 1 $lAsk us"),
        marcxml(*BOOK, "264  4$c©2015"),
        dc("Metadata: CC0. Images: ask us"),
    ],
    ids=range(7),
)
def test_words_count_in_fields_that_no_crosswalk_takes_for_rights(export):
    held = first(export)
    decided = first(export, f"rights-map={held.verdict.wordings[0]}={BY_NC}")

    assert codes(held, "error") == HELD
    assert statement(decided) == (BY_NC, "decision")


@pytest.mark.parametrize(
    ("name", "path"),
    [("csv", "Rights"), ("lido", "rightsType"), ("marc", "540"), ("ead", "userestrict")],
)
def test_hidden_words_hold_a_default_back_without_showing(name, path):
    export = SAYING[name]("Ask Ann Roe")

    held = first(export, f"hide={path}")
    decided = first(export, f"hide={path}", f"rights-map={held.verdict.wordings[0]}={BY_NC}")

    assert codes(held, "error") == HELD
    assert "Ann Roe" not in repr(held.verdict)
    assert statement(decided) == (BY_NC, "decision")


@pytest.mark.parametrize("name", SAYING)
def test_an_amendment_cannot_hide_the_words_from_a_default(name):
    outcome = first(SAYING[name]("Ask us"))
    hiding = [Amendment("hide", "dc.rights")]

    amended = process(outcome.document.source, options(*DEFAULTS), amendments=hiding)

    assert codes(amended, "error") == HELD


def test_of_two_statements_the_less_open_stands():
    assert statement(first(dc(CC0, IN_COPYRIGHT))) == (IN_COPYRIGHT, "record")


@pytest.mark.parametrize(
    "export",
    [
        marcxml(*BOOK, f"540   $3Metadata$u{CC0}"),
        marcxml(*BOOK, f"540   $aThis bibliographic record is free$u{CC0}"),
        ead(f'<userestrict><p>Die Metadaten: <extref href="{CC0}">CC0</extref></p></userestrict>'),
    ],
    ids=range(3),
)
def test_terms_that_speak_of_metadata_license_no_file(export):
    assert statement(first(export, f"rights={IN_COPYRIGHT}")) == (IN_COPYRIGHT, "default")


MAPPED = "COPY,Title,dc:title\nCOPY,Object name,dc:type\nCOPY,Image,edm:isShownBy"


@pytest.mark.parametrize("start", ["EXTEND", MAPPED])
def test_a_fixed_licence_in_the_rules_only_fills_gaps(start):
    found = outcomes(
        sheet("", BY_NC, "All rights reserved"), f"rules={start}\nPUT,{CC0},edm:rights"
    )

    assert [statement(each) for each in found[:2]] == [(CC0, "rule"), (BY_NC, "record")]
    assert BY_NC in finding(found[1], "mapping-rights-fixed").message
    assert codes(found[2], "error") == HELD


@pytest.mark.parametrize(("test", "errors"), [("", HELD), ("//cell = 'Ask us'", [])])
def test_a_stylesheet_s_licence_is_fixed_unless_it_stands_in_a_condition(test, errors):
    given = f'<edm:rights rdf:resource="{CC0}"/>'
    given = f'<xsl:if test="{test}">{given}</xsl:if>' if test else given
    record = without_statement("").replace("</ore:Aggregation>", f"{given}</ore:Aggregation>")
    stylesheet = f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:template match="/">{record}</xsl:template></xsl:stylesheet>"""

    asking, own = outcomes(sheet("Ask us", BY_NC), f"rules={stylesheet}")

    assert codes(asking, "error") == errors
    assert own.verdict.rights == (None if test else BY_NC)


def test_a_fixed_licence_that_is_less_open_stands_with_a_warning():
    row = first(sheet(BY), f"rules=EXTEND\nPUT,{IN_COPYRIGHT},edm:rights")

    assert statement(row) == (IN_COPYRIGHT, "rule")
    assert "mapping-rights-fixed" in codes(row, "warning")


def test_rules_that_leave_the_rights_out_do_not_open_the_way_for_a_default():
    found = outcomes(sheet("", BY_NC, "All rights reserved"), f"rules={MAPPED}")

    assert [codes(each, "error") for each in found] == [[], HELD, HELD]


@pytest.mark.parametrize(("tested", "errors"), [("Rights", []), ("Title", HELD)])
def test_a_condition_decides_a_wording_only_if_it_looks_at_it(tested, errors):
    rules = f"rules=EXTEND\nIF[{tested},NOT EQUAL,x,DO(PUT,{BY},edm:rights)]"

    assert codes(first(sheet("Ask us"), rules), "error") == errors


def test_an_amendment_can_give_the_licence_of_one_record():
    source, default = (
        first(dc("All rights reserved")).document.source,
        options(f"rights={CC0}", "data-provider=M"),
    )

    given = process(source, default, amendments=[Amendment("replace", "edm.rights", BY)])

    assert statement(given) == (BY, "amendment")


def test_the_summary_counts_each_wording_and_each_statement_with_its_source():
    summary = Summary()
    for outcome in outcomes(sheet("© A", "© A", "Ask us", "gemeinfrei", "", BY)):
        summary.add(outcome.verdict)

    again = Summary.from_json(summary.to_json()).rights

    assert again.statements == [(CC0, "default", 2), (BY, "record", 1)]
    assert again.wordings == [
        ("© A", 2, 2, IN_COPYRIGHT),
        ("Ask us", 1, 1, None),
        ("gemeinfrei", 1, 0, MARK),
    ]


YEAR = datetime.now(UTC).year


@pytest.mark.parametrize(
    ("maker", "default", "warned"),
    [
        (f"Roe, Ann (1890-{YEAR - 69})", MARK, True),
        (f"Roe, Ann (1890-{YEAR - 71})", MARK, False),
        ("Ann Roe, born 1960", CC0, True),
        ("Roe, Ann, 1960-", MARK, True),
        ("Roe, Ann, 1810-", MARK, False),
        ("Roe, Ann, 1960-", BY, False),
    ],
)
def test_public_domain_is_doubted_for_a_recent_maker(maker, default, warned):
    outcome = only(DC.replace("Müller, Jörg; Roe, Ann", maker), f"rights={default}")

    assert ("rights-maker-too-recent" in codes(outcome, "warning")) == warned


def test_the_maker_s_dates_may_be_those_of_an_agent():
    assert "died in 1970" in finding(only(marcxml(*BOOK)), "rights-maker-too-recent").message


def test_of_all_accepted_statements_only_those_in_copyright_or_unevaluated_are_closed():
    closed = {uri.split("/")[4] for uri in rights.ACCEPTED if not rights.allows_reuse(uri)}

    assert closed == {"InC", "InC-EDU", "InC-OW-EU", "CNE"}
    assert rights.is_more_open(BY, BY_NC)
    assert not rights.is_more_open(BY_NC, BY)
    assert not any(rights.is_more_open(IN_COPYRIGHT, uri) for uri in rights.ACCEPTED)


@pytest.mark.parametrize(
    "words",
    [
        *(
            "Auteursrechtelijk beschermd",
            "Tutti i diritti riservati",
            "Todos los derechos reservados",
        ),
        *(
            "Wszelkie prawa zastrzeżone",
            "Kaikki oikeudet pidätetään",
            "Alla rättigheter förbehållna",
        ),
    ],
)
def test_a_proposal_in_other_languages(words):
    assert rights_wordings.proposal(words) == IN_COPYRIGHT
