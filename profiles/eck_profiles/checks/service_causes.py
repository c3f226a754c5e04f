"""Findings that come of how a record was checked or shown: its profile, its template."""

from eck_profiles.model.findings import error_cause, note_cause, warning_cause

PROFILE_SCHEMA = error_cause(
    "profile-schema",
    "The record does not follow the XML Schema of the validation profile.",
    "Change the record as the message says, or choose another profile.",
)
PROFILE_RULE = error_cause(
    "profile-rule",
    "The record breaks a Schematron rule of the validation profile.",
    "Change the record as the message says, or choose another profile.",
)
PROFILE_FAILED = error_cause(
    "profile-failed",
    "The validation profile could not be run on the record.",
    "Correct the profile as the message says, and upload it again.",
)
LINK_NOT_CHECKED = note_cause(
    "media-not-checked",
    "A link was not checked, since ECK may not contact its address.",
    "Link to a public address, or ask the operator to list the host in ECK_ALLOW_HOSTS.",
)
TEMPLATE_FAILED = warning_cause(
    "preview-template-failed",
    "The template failed on this record, so the built-in one shows it.",
    "Mend the template. The record itself is not at fault.",
)
