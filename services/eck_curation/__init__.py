"""The Curation service: named tasks over records, sets and providers. Tasks import from here."""

from eck_curation.record import Container, Record
from eck_curation.task import Status, Task

__all__ = ["Container", "Record", "Status", "Task"]
