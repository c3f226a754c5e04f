"""Deciding on rights and private fields, with no script."""

import csv
import io

import pytest

from eck_client import File
from support.lido import CC0

IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
BY = "http://creativecommons.org/licenses/by/4.0/"
DEFAULTS = {"data_provider": "Pot House", "shown_at": "https://m.example/{id}", "type": "IMAGE"}
WORDINGS = "//*[@id='wordings']/li"


class Sheet:
    def __init__(self, server, provider):
        self.server, self.provider = server, provider
        self.report = f"/console/sets/{provider}/art"

    def supply(self, columns, commit=False, **options):
        """A row for each value of the columns."""
        rows = list(enumerate(zip(*columns.values(), strict=True), 1))
        csv.writer(text := io.StringIO()).writerows(
            [
                ["ID", "Title", "Object type", *columns],
                *([n, f"Jug {n}", "jug", *r] for n, r in rows),
            ]
        )
        file = File("s.csv", text.getvalue().encode())
        self.server.supply(self.provider, "art", file, options=DEFAULTS | options, commit=commit)

    @property
    def options(self):
        return self.server.client.status(self.provider, "art")["options"]

    @property
    def feed(self):
        return self.server.get(f"/oai/{self.provider}?verb=ListRecords&metadataPrefix=edm").text


@pytest.fixture
def sheet(server, provider):
    return Sheet(server, provider)


def wordings(visitor):
    return visitor.page.xpath(f"{WORDINGS}//h3/bdi/text()")


def rows(visitor, table):
    found = visitor.page.xpath("//*[@role='region'][@aria-label=$name]//tbody/tr", name=table)
    return [[" ".join(cell.text_content().split()) for cell in row] for row in found]


def test_a_proposal_is_shown_and_not_chosen(visitor, sheet):
    sheet.supply({"Rights": ["All rights reserved"] * 2 + [""]}, rights=CC0)

    text = visitor.open(sheet.report).text
    assert "accept 1 of 3" in text
    assert "2 records wait for this decision. ECK proposes: In copyright" in text
    assert not visitor.page.xpath(f"{WORDINGS}//option[@selected]")
    assert "Fill in the field first" in visitor.press("Decide").text

    visitor.open(sheet.report).press("Decide", statement=IN_COPYRIGHT)
    assert rows(visitor, "Licences of the accepted records") == [
        ["In copyright", "Your decision", "2"],
        ["CC0: all rights are waived", "The set's default", "1"],
    ]


@pytest.mark.parametrize(
    "wording",
    [
        "Use = not allowed =",
        "No use, see terms=https://m.example/?a=b",
        "No use * ask [first]?",
        "No \"use\" at 'all' {0} --hide",
        "No <b id=planted>use</b> &amp; <i",
        "No use\r\nat\tall\u2028here",
        "No use " * 60,
    ],
    ids=["equals", "link", "star", "quotes", "markup", "lines", "long"],
)
def test_any_wording_is_decided_and_undone(visitor, sheet, wording):
    sheet.supply({"Rights": [wording, "Ask the museum"]}, rights=CC0)
    before = wordings(visitor.open(sheet.report))
    assert (len(before), visitor.page.xpath("//*[@id='planted']")) == (2, [])

    visitor.press("Decide", f"{WORDINGS}[not(contains(., 'Ask the'))]", statement=IN_COPYRIGHT)
    assert ("accept 1 of 2" in visitor.text, wordings(visitor)) == (True, ["Ask the museum"])
    decided = sheet.options
    visitor.open(f"{sheet.report}/settings").press("Save")
    assert sheet.options == decided

    assert wordings(visitor.open(sheet.report).press("Undo")) == before
    assert "rights_map" not in sheet.options


def test_a_pattern_names_what_it_decides_and_asks_first(visitor, sheet):
    sheet.supply({"Rights": ["© Ann", "© Bob", "Ask the museum"]}, rights=CC0)
    decide = {"label": "Decide all that fit", "statement": IN_COPYRIGHT}

    assert "No wording in the list" in visitor.open(sheet.report).press(**decide, wording="x*").text
    visitor.open(sheet.report).press(**decide, wording="© *")
    assert "This decides 2 wordings: “© Ann”, “© Bob”" in visitor.text
    assert "rights_map" not in sheet.options
    assert wordings(visitor.press("Yes, go on")) == ["Ask the museum"]


def test_a_star_in_a_wording_does_not_decide_others_unasked(visitor, sheet):
    sheet.supply({"Rights": ["Use *", "Use *", "Use forbidden"]}, rights=CC0)

    assert "“Use forbidden”" in visitor.open(sheet.report).press("Decide", statement=BY).text
    assert "rights_map" not in sheet.options


def test_the_remedy_for_no_rights_says_what_it_does_not_mend(visitor, sheet):
    sheet.supply({"Rights": ["All rights reserved", ""]})

    (cause,) = visitor.open(sheet.report).page.xpath("//*[@data-code='edm-rights-missing']")
    assert "does not apply to records that give their rights in words" in cause.text_content()
    assert "accept 1 of 2" in visitor.press("Apply", value=CC0).text


def test_a_withheld_field_is_released_and_a_private_value_hidden(visitor, sheet):
    described = ["Ask ann@example.org", "A jug"]
    sheet.supply({"Insurance value": [900, 750], "Description": described}, rights=CC0)

    assert "Insurance value Withheld" in visitor.open(f"{sheet.report}/mapping").text
    assert len(rows(visitor.open(sheet.report), "Withheld fields")) == 1
    visitor.press("Release").press("Hide")

    assert (sheet.options["publish"], sheet.options["hide"]) == (
        ["Insurance value"],
        ["Description"],
    )
    assert rows(visitor, "Withheld fields") + rows(visitor, "Values that look private") == []


def test_new_and_gone_fields_are_pointed_out(visitor, sheet):
    sheet.supply({"Remarks": ["Zqxword"]}, commit=True, rights=CC0, hide="Remarks")
    sheet.supply({"Description": ["Zqxword"]})

    assert rows(visitor.open(sheet.report), "Fields that have gone") == [
        ["Remarks", "Hidden fields: Remarks"]
    ]
    assert "'Remarks' matches nothing" in visitor.text
    text = visitor.open(f"{sheet.report}/publish").text
    assert text.index("New fields") < text.index("Publish 1 change")
    assert "Hide" not in visitor.press("Hide").page.xpath("//button/text()")
    assert "/publish" in visitor.response.url
    assert sheet.options["hide"] == ["Remarks", "Description"]


def test_a_commit_that_opens_records_says_so_above_its_button(visitor, sheet):
    sheet.supply({"Description": ["A jug", "A cup"]}, commit=True, rights=IN_COPYRIGHT)
    assert "more open" not in visitor.open(f"{sheet.report}/publish").text
    visitor.open(f"{sheet.report}/settings").press("Save", rights=BY)

    text = visitor.open(f"{sheet.report}/publish").text
    assert text.index("makes 2 published records more open") < text.index("Publish 2 changes")
    assert "from “In copyright” to “CC BY 4.0”" in text
    assert rows(visitor, "Licences of the accepted records") == [
        ["CC BY 4.0", "The set's default", "2"]
    ]


@pytest.mark.parametrize(
    ("name", "lines"),
    [("hide", ["A", "B"]), ("publish", ["A", "B"]), ("rights_map", [f"A={BY}", f"B={BY}"])],
)
def test_a_line_of_the_settings_is_saved_and_removed(visitor, sheet, name, lines):
    sheet.supply({"Description": ["A jug"]}, rights=CC0)

    for kept in (lines, lines[1:], []):
        visitor.open(f"{sheet.report}/settings").press("Save", **{name: "\r\n".join(kept)})
        assert [each[0] for each in sheet.options.get(name, [])] == [line[0] for line in kept]


def test_a_hidden_value_stays_hidden_in_the_next_export(visitor, sheet):
    sheet.supply({"Description": ["Worth 900 to Zqxword"]}, rights=CC0)
    visitor.open(f"{sheet.report}/record", id="1", view="fields")
    visitor.press("Hide this value", "//details[contains(., 'Zqxword')]")

    sheet.supply({"Description": ["Zqxword now offers 1200"]}, commit=True)

    assert "Jug 1" in sheet.feed
    assert "Zqxword" not in sheet.feed


def test_a_published_record_that_is_held_back_is_pointed_out(visitor, sheet):
    sheet.supply({"Rights": [""]}, commit=True, rights=CC0)
    sheet.supply({"Rights": ["All rights reserved"]})

    for page in ("/publish", ""):
        assert "stays in the feed under its old licence" in visitor.open(sheet.report + page).text
    assert "stays in the feed" not in visitor.press("Decide", statement=IN_COPYRIGHT).text


def test_a_field_is_released_from_a_records_findings(visitor, sheet):
    sheet.supply({"Insurance value": [900]}, rights=CC0)

    visitor.open(f"{sheet.report}/record", id="1", view="source").press("Release")

    assert sheet.options["publish"] == ["Insurance value"]
    assert "/record?id=1&view=source" in visitor.response.url
