"""Other people's EDM as a document, in which resources link to each other."""

import re
from collections.abc import Sequence

from eck_profiles.documents import Element, XmlDocument
from eck_profiles.documents.document import HIDDEN, PrivateField
from eck_profiles.documents.paths import Step
from eck_profiles.formats.edm.names import ABOUT, RESOURCE, name_of
from eck_profiles.model import Node
from eck_profiles.model.edm_table import AGGREGATION, CHO, NAMESPACES

_FILTER = re.compile(r"""(?<=\w)\s*\[?@[^=/]*(?:=(?:"[^"]*"|'[^']*'|[^/]*))?\]?""")


class EdmDocument(XmlDocument):
    def labelled_private(self) -> list[PrivateField]:
        return []  # its fields have fixed names, and no labels

    def first(self, kind: str) -> Element | None:
        return next((node for node in self.root if name_of(node) == kind), None)

    def select(self, path: str, anywhere: bool = False) -> list[Node] | None:
        """To hide, a test of an attribute is passed over, so that the whole property goes."""
        return super().select(_FILTER.sub("", path) if anywhere else path, anywhere)

    @staticmethod
    def _fits(step: Step, element: Element) -> bool:
        """`dc:rights` is not `edm:rights`. A prefix of the file's own, such as dct, fits any."""
        if not step.matches(element):
            return False
        own = name_of(element).partition(":")[0]
        return step.prefix == own.lower() or not (step.prefix in NAMESPACES and own in NAMESPACES)

    def remove(self, nodes: Sequence[Node], why: str = HIDDEN) -> None:
        """A hidden location must not live on as an edm:Place that nothing refers to."""
        if nodes:
            linked = self._linked()
            super().remove(nodes, why)
            unlinked = linked - self._linked()
            super().remove([node for node in self._related() if node.get(ABOUT) in unlinked], why)

    def _related(self) -> list[Element]:
        return [node for node in self.root if name_of(node) not in (CHO, AGGREGATION)]

    def _linked(self) -> set[str]:
        found: set[str] = set()
        related = self._related()
        waiting = [node for node in self.root if node not in related]
        while waiting:
            links = {
                uri for node in waiting for each in node if (uri := each.get(RESOURCE))
            } - found
            found |= links
            waiting = [node for node in related if node.get(ABOUT) in links]
        return found

    def _step_to(self, element: Element) -> str:
        name = name_of(element)
        return super()._step_to(element) if name.startswith("{") else name
