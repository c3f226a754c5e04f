"""The ECK contract files each finding under the validator's plugin that reports it."""

from eck_profiles.model.findings import Finding

_BY_PREFIX = {
    "schemaPlugin": ("lido-", "record-", "file-", "zip-", "limit-", "profile-"),
    "uriPlugin": ("link-", "source-uri-", "edm-uri-"),
    "linkPlugin": ("media-",),
}


def plugin_of(finding: Finding) -> str:
    named = (plugin for plugin, prefixes in _BY_PREFIX.items() if finding.code.startswith(prefixes))
    return next(named, "europeanaPlugin")
