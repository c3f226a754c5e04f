"""Why a media file is left out, whether a crosswalk or a rule met it."""

from eck_profiles.model.findings import warning_cause

FILE_NAME = warning_cause(
    "source-media-not-a-link",
    "A media file is given by its name, not by a web address, so it is left out.",
    "Enter the file's web address. If all such files lie under one address, pass --media-base.",
    "--media-base URL",
)
UNLICENSED = warning_cause(
    "source-media-without-rights",
    "A media file has no rights URI, and is left out so that it does not fall under another's.",
    "Enter the file's rights statement in rightsResource/rightsType, or pass --rights.",
    "--rights URI",
)
