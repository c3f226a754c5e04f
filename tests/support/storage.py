"""Tells from a test's code, and that of its fixtures and helpers, whether it uses a database."""

import inspect
from functools import cache
from pathlib import Path
from types import CodeType

_TESTS = str(Path(__file__).parents[1])
# They store nothing, so their tests count only if they fill a set.
_STATELESS_SERVICES = {"definition", "pid", "resolver"}


def uses_database(test):
    """Every database of the tests, a server's too, comes from `new_database`."""
    if "browser" in test.fixturenames:  # the console stores through routes with tests of their own
        return False
    fixtures = [each[-1].func for each in test._fixtureinfo.name2fixturedefs.values()]
    names = set().union(*map(_names_reached, [test.function, *fixtures]))
    if test.path.parent.name in _STATELESS_SERVICES and "supply" not in _names_in(test.function):
        return False
    return "new_database" in names


@cache
def _names_reached(start):
    """The names in a function and in all test code that it refers to."""
    names, seen, waiting = set(), set(), [start]
    while waiting:
        thing = waiting.pop()
        if id(thing) in seen:
            continue
        seen.add(id(thing))
        if inspect.isclass(thing):
            waiting += [*vars(thing).values(), *thing.__bases__]
        elif inspect.isfunction(thing) and _is_test_code(function := inspect.unwrap(thing)):
            names |= (own := _names_in(function))
            for referred in map(function.__globals__.get, own):
                is_module = inspect.ismodule(referred)
                waiting += map(vars(referred).get, own) if is_module else [referred]
    return names


def _is_test_code(function):
    return inspect.isfunction(function) and function.__code__.co_filename.startswith(_TESTS)


def _names_in(function):
    names, waiting = set(), [function.__code__]
    while waiting:
        code = waiting.pop()
        names.update(code.co_names)
        waiting += [each for each in code.co_consts if isinstance(each, CodeType)]
    return names
