import json
import subprocess
import sys

from eck_profiles.batch.collection import ID_CLASH, REPEATED_TITLE
from eck_profiles.batch.media_files import MEDIA_UNUSED
from eck_profiles.formats.files.causes import EMPTY
from eck_profiles.formats.table import causes as table_causes
from eck_profiles.model.findings import Cause
from eck_profiles.model.verdict import MEDIA
from eck_profiles.reports.summary import Summary
from support.verdicts import verdict


def summed(*verdicts):
    summary = Summary()
    for each in verdicts:
        summary.add(each)
    return summary


def test_errors_come_first_and_a_record_counts_once_for_a_cause():
    summary = summed(
        *[verdict(findings=[REPEATED_TITLE()], content_tier=0, metadata_tier="B")] * 3,
        verdict(findings=[EMPTY("a"), EMPTY("b"), EMPTY("b")], content_tier=4),
        *[verdict(findings=[ID_CLASH()])] * 2,
    )
    assert (summary.total, summary.accepted, summary.rejected) == (6, 3, 3)
    assert (summary.content_tiers, summary.metadata_tiers) == ({"0": 3}, {"B": 3})
    assert [(group.code, group.records, group.option) for group in summary.causes] == [
        ("id-clash", 2, "--id-from"),
        ("file-empty", 1, None),
        ("title-repeated", 3, None),
    ]


def test_it_stays_small_yet_finds_a_common_wording_that_comes_late():
    messages = [*map(str, range(5000)), *["common"] * 9]
    summary = summed(*(verdict(findings=[EMPTY(message)]) for message in messages))
    commonest = summary.causes[0].examples[0]
    assert (commonest.message, commonest.records) == ("common", 9)
    assert len(summary.causes[0].wordings) < 100


def test_a_stored_summary_can_be_added_to():
    each = verdict(findings=[REPEATED_TITLE()], content_tier=2, tiers_estimated=True)
    resumed = Summary.from_json(json.loads(json.dumps(summed(each).to_json())))
    resumed.add(each)
    assert resumed == summed(each, each)


def test_a_media_file_is_not_a_record():
    summary = summed(verdict(None, [MEDIA_UNUSED()], format=MEDIA))
    assert (summary.total, len(summary.causes)) == (0, 1)


def test_a_cause_is_explained_by_a_process_that_never_loaded_its_reader():
    script = """
import sys
from eck_profiles.model.findings import Finding, Level
from eck_profiles.reports.summary import Summary
from eck_profiles.model.verdict import Verdict
summary, finding = Summary(), Finding(sys.argv[1], Level.ERROR, "Row 3", "", None, 3)
summary.add(Verdict("a", "a.csv", 3, "csv", None, [finding]))
print(summary.causes[0].explanation)
"""
    cause = next(each for each in vars(table_causes).values() if isinstance(each, Cause))
    said = subprocess.check_output([sys.executable, "-c", script, cause.code])
    assert said.decode().strip() == cause.explanation
