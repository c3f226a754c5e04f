"""Inside a task's process: loads the task, and runs the methods that the host calls."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any, NamedTuple

from eck_curation.catalogue import Entry, refuse_if_others_can_write
from eck_curation.record import Container, Json, Record
from eck_curation.task import Installation, Status, Task
from eck_shared.errors import BadInputError, EckError
from eck_shared.pool import follow_parent

NEXT_PAGE = "next page"  # what a distributive task asks of the host
_SUSPENDABLE = ("any", "interactive", "batch", "never")
_FUNCTION_TRAITS = ("distributive", "mutative", "suspendable")


class Outcome(NamedTuple):
    status: int
    result: str | None = None
    report: str = ""
    changes: tuple[Json, ...] = ()


class Traits(NamedTuple):
    distributive: bool
    suspendable: str
    looks_ahead: bool


def serve(host: Connection, entry: Entry, installation: Installation) -> None:
    follow_parent()
    try:
        runner = _TaskRunner(host, entry, installation)
        host.send(runner.traits())
    except Exception as error:
        host.send(_failure(entry, error))
        return
    while True:
        question, argument = host.recv()
        try:
            host.send(getattr(runner, question)(argument))
        except Exception as error:
            host.send(_failure(entry, error))


class _TaskRunner:
    def __init__(self, host: Connection, entry: Entry, installation: Installation) -> None:
        self._host, self._task = host, _built(entry)
        self._changes: list[Json] = []
        self._ahead: dict[str, Record] = {}
        task = self._task
        task.name, task.properties, task.installation = entry.name, entry.properties, installation
        task.result, task.reported = None, []
        task.start()

    def traits(self) -> Traits:
        task = self._task
        given = task.properties.text("suspendable", task.suspendable).lower()
        suspendable = {"true": "any", "false": "never"}.get(given, given)
        if suspendable not in _SUSPENDABLE:
            raise task.properties.fault("suspendable", f"must be one of {', '.join(_SUSPENDABLE)}")
        return Traits(task.distributive, suspendable, type(task).look_ahead is not Task.look_ahead)

    def look_ahead(self, items: list[Json]) -> None:
        self._ahead = {item["id"]: self._record(item) for item in items}
        self._task.look_ahead(list(self._ahead.values()))

    def record(self, item: Json) -> Outcome:
        record = self._ahead.pop(item["id"], None) or self._record(item)
        if self._task.distributive:
            alone = Container(record.handle, lambda: iter([record]))
            return self._outcome(self._task.perform_all, alone)
        return self._outcome(self._task.perform, record)

    def container(self, handle: str) -> Outcome:
        def records() -> Iterator[Record]:
            while True:
                self._host.send(NEXT_PAGE)
                if not (page := self._host.recv()):
                    return
                yield from map(self._record, page)

        return self._outcome(self._task.perform_all, Container(handle, records))

    def missing(self, handle: str) -> Outcome:
        return self._outcome(self._task.perform_id, handle)

    def _record(self, item: Json) -> Record:
        task = self._task
        return Record(item, f"task:{task.name}", self._changes if task.mutative else None)

    def _outcome(self, perform: Callable[[Any], object], argument: object) -> Outcome:
        """A task that raises an exception leaves its object as it was."""
        task = self._task
        task.result = None
        try:
            status = perform(argument)
            if isinstance(status, bool) or not isinstance(status, int) or abs(status) > 999:
                raise BadInputError("bad-status", f"The task returned {status!r}, not a status.")
            result = None if task.result is None else str(task.result)
            return Outcome(int(status), result, "\n".join(task.reported), tuple(self._changes))
        finally:
            self._changes.clear()
            task.reported.clear()


def _failure(entry: Entry, error: Exception) -> Outcome:
    if isinstance(error, EckError):
        return Outcome(Status.ERROR.value, error.message, error.message)
    traceback.print_exception(error)  # to the server's log
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == entry.code]
    place = f" ({Path(entry.code).name}, line {frames[-1].lineno})" if frames else ""
    text = f"The task crashed: {type(error).__name__}: {error}{place}"
    return Outcome(Status.ERROR.value, text, text)


def _built(entry: Entry) -> Task:
    is_script = entry.code.endswith(".py")
    found = _from_script(Path(entry.code)) if is_script else resolve_name(entry.code)
    if not inspect.isclass(found):
        traits = {name: getattr(found, name, getattr(Task, name)) for name in _FUNCTION_TRAITS}
        found = type("FunctionTask", (Task,), {"perform": found, "perform_all": found, **traits})
    task: Task = found()
    return task


def _from_script(path: Path) -> Any:
    """The last Task class that it defines, or else its function `perform`."""
    refuse_if_others_can_write(path)
    name = f"eck_script_{path.stem}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    classes = [
        each
        for each in vars(module).values()
        if inspect.isclass(each) and issubclass(each, Task) and each.__module__ == name
    ]
    if not (classes or hasattr(module, "perform")):
        raise BadInputError("bad-script", f"{path.name} has no Task class and no function perform.")
    return classes[-1] if classes else module.perform
