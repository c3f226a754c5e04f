"""One record's source, whatever its format, and the paths that name its parts."""

from eck_profiles.documents.document import Document
from eck_profiles.documents.paths import local, parse_path
from eck_profiles.documents.templates import key_at
from eck_profiles.documents.xml import Attribute, Element, XmlDocument, attribute, attribute_value
