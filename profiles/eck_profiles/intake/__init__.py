"""Cuts files, folders and zips into records, one at a time."""

from eck_profiles.formats.files.inputs import Limits
from eck_profiles.intake.walk import list_media, split_file, split_files, split_paths

__all__ = ["Limits", "list_media", "split_file", "split_files", "split_paths"]
