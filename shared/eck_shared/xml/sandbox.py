"""Runs what users wrote (XSLT, XSD, Schematron) away from files and network, within limits.

    with Sandbox("The template 'cards'", transformer, stylesheet) as transform:
        pages = [transform(record) for record in records]

There are two guards. The compilers below refuse every reference to another document, and the child
process may open no file or socket at all (on systems that have resource limits).
"""

import contextlib
import faulthandler
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, Self, TypeVar, cast

from lxml import etree

from eck_shared.errors import EckError, UnprocessableError

P = ParamSpec("P")
T = TypeVar("T")

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_XSD = "{http://www.w3.org/2001/XMLSchema}"
_OUTSIDE = (_XSL + "import", _XSL + "include", _XSD + "import", _XSD + "include", _XSD + "redefine")
_CODECS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1", "cp1252", "ascii")
_VARIABLES = ("SYSTEMROOT", "LD_LIBRARY_PATH")  # all that the child sees of the environment


class Sandbox(Generic[P, T]):
    """A child process that calls `prepare(*arguments)` once, and what that returns on each call.

    `prepare` is a module's top-level function, and its module imports at the top all that it
    needs: nothing can be imported later. Arguments and results are pickled. Each call has
    `seconds`; a child that was ended is replaced at the next call. Every failure is an
    UnprocessableError whose message starts with `what`. One thread at a time.
    """

    def __init__(
        self,
        what: str,
        prepare: Callable[..., Callable[P, T]],
        *arguments: object,
        seconds: float = 10,
        megabytes: int = 512,
    ) -> None:
        self._what, self._seconds, self._megabytes = what, seconds, megabytes
        self._setup = (prepare, arguments, seconds, megabytes)
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        self.start()
        result: T = self._ask((args, kwargs))
        return result

    def start(self) -> None:
        """Raises if `prepare` fails, so this alone checks a user's document."""
        if self._child:
            return
        environment = {name: os.environ[name] for name in _VARIABLES if name in os.environ}
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        try:
            self._ask(self._setup)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.kill()
            with contextlib.suppress(OSError), child:  # closes the pipes and waits
                pass

    def _ask(self, question: object) -> Any:
        assert self._child
        to_child, from_child = self._child.stdin, self._child.stdout
        assert to_child
        assert from_child
        started = time.monotonic()
        try:
            to_child.write(pickle.dumps(question))
            to_child.flush()
            code, answer = pickle.load(from_child)
        except (OSError, EOFError, pickle.UnpicklingError):
            code = "time-limit" if time.monotonic() - started >= self._seconds else "memory-limit"
            answer = ""
        if not code:
            return answer
        if code == "time-limit":
            self.close()
            answer = f"it was stopped after {self._seconds:g} s. Look for a loop without end."
        elif code == "memory-limit":
            self.close()
            answer = f"it crashed or needed more than {self._megabytes} MB of memory."
        raise UnprocessableError(code, f"{self._what}: {answer}")


def parse_standalone(data: bytes) -> etree._Element:
    """A user's document, with its own entities filled in. It may refer to no other document."""
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise UnprocessableError("not-xml", f"it is not well-formed XML: {error.msg}") from None
    for element in root.iter(*_OUTSIDE):
        if target := element.get("href") or element.get("schemaLocation"):
            message = f"line {element.sourceline} refers to {target!r}, but other files cannot"
            raise UnprocessableError("outside-reference", f"{message} be read. Put all in one.")
    return root


def compile_xslt(stylesheet: bytes) -> etree.XSLT:
    """XSLT 1.0. Call it in a `prepare` function: only the child process bounds its cost."""
    return etree.XSLT(parse_standalone(stylesheet), access_control=etree.XSLTAccessControl.DENY_ALL)


def transformer(stylesheet: bytes) -> Callable[..., bytes]:
    """A `prepare` function: a document and string parameters in, the stylesheet's output out."""
    xslt = compile_xslt(stylesheet)

    def transform(document: bytes, /, **parameters: str) -> bytes:
        quoted: dict[str, Any] = {name: xslt.strparam(text) for name, text in parameters.items()}
        return bytes(cast(Any, xslt(parse_standalone(document), **quoted)))

    return transform


def _serve() -> None:
    questions, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not pass for an answer
    prepare, arguments, seconds, megabytes = pickle.load(questions)
    _confine(megabytes)

    def answer(work: Callable[[], object]) -> None:
        # This watchdog needs no interpreter lock, and works even if the parent is gone.
        faulthandler.dump_traceback_later(seconds, exit=True)
        try:
            reply = pickle.dumps(("", work()))
        except Exception as error:
            reply = pickle.dumps(_failure(error))
        faulthandler.cancel_dump_traceback_later()
        answers.write(reply)
        answers.flush()

    prepared: list[Callable[..., object]] = []
    answer(lambda: prepared.append(prepare(*arguments)))
    while True:  # until the pipe closes
        args, kwargs = pickle.load(questions)
        answer(lambda: prepared[0](*args, **kwargs))  # noqa: B023


def _confine(megabytes: int) -> None:
    for codec in _CODECS:  # Python imports a codec on its first use
        "".encode(codec)
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_NOFILE: 0, resource.RLIMIT_CORE: 0}
        for kind, most in (limits | {resource.RLIMIT_DATA: megabytes << 20}).items():
            with contextlib.suppress(ValueError, OSError):  # the system's own limit is lower
                resource.setrlimit(kind, (most, most))


def _failure(error: Exception) -> tuple[str, str]:
    if isinstance(error, EckError):
        return error.code, error.message
    log = list(error.error_log) if isinstance(error, etree.LxmlError) else []
    # libxslt passes on the failures of libxml2 as mere text.
    said = " ".join(f"{each.type_name} {each.message}" for each in log).lower()
    if isinstance(error, MemoryError) or "no_memory" in said or "memory allocation" in said:
        return "memory-limit", ""
    text = " ".join(str(error).split())[:500] or type(error).__name__
    line = next((each.line for each in log if each.line > 0), 0)
    return "script-failed", f"{text} (line {line})" if line and "line" not in text else text
