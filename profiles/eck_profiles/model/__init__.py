"""What all formats share: the EDM record, its builder, findings and options."""

from eck_profiles.model.builder import RecordBuilder
from eck_profiles.model.edm import EdmRecord, Given, Node, Resource, Value, literal, reference
from eck_profiles.model.entities import Entity
from eck_profiles.model.locator import Locator
from eck_profiles.model.options import Options
from eck_profiles.model.source import UNREADABLE, SourceRecord
from eck_profiles.model.verdict import Verdict
