"""Prints, as JSON, what the ECK of this interpreter offers to other programs.

It runs under the release and under today's code, so it imports public names only.
"""

import enum
import inspect
import json
import os
import sys
from contextlib import redirect_stderr, suppress
from importlib import import_module
from io import StringIO

import click

from eck_cli.main import main


def commands(command=main, path="eck"):
    found = {path: {}}
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for parameter in command.params:
        if parameter in arguments:
            names = [f"argument {arguments.index(parameter) + 1}"]
        else:
            names = parameter.opts + parameter.secondary_opts
        found[path] |= dict.fromkeys(names, _flag(parameter))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def _flag(parameter):
    default = parameter.default
    return {
        "kind": "switch" if getattr(parameter, "is_flag", False) else parameter.type.name,
        "repeats": parameter.multiple or parameter.nargs == -1,
        "required": parameter.required,
        "choices": list(getattr(parameter.type, "choices", ())),
        "default": default if default and isinstance(default, str | int | float) else None,
        "variable": parameter.envvar,
    }


def variables():
    """The ECK_ variables that a command looks up before it finds that it has nothing to do."""
    asked, look_up = set(), type(os.environ).__getitem__

    def recording(environment, name):
        asked.add(name)
        return look_up(environment, name)

    type(os.environ).__getitem__ = recording
    with suppress(SystemExit), redirect_stderr(StringIO()):
        main(["restore", os.devnull])
    return sorted(name for name in asked if name.startswith("ECK_"))


def names(wanted):
    """Each of `module:name`, or for `module:*` all that it exports, with its public members."""
    found = {}
    for each in wanted:
        module_name, _, name = each.partition(":")
        with suppress(ModuleNotFoundError):
            module = import_module(module_name)
            for export in _exports(module) if name == "*" else {name} & set(dir(module)):
                found |= _described(f"{module_name}.{export}", getattr(module, export))
    return found


def _exports(module):
    public = [name for name in dir(module) if not name.startswith("_")]
    return getattr(module, "__all__", public)


def _described(path, thing):
    found = {path: _facts(thing)}
    if inspect.isclass(thing):
        own = [each for each in thing.__mro__ if each.__module__.startswith("eck_")]
        for name in {
            name for each in own for name in (*vars(each), *inspect.get_annotations(each))
        }:
            if not name.startswith("_") or name.endswith(("enter__", "exit__", "call__")):
                found[f"{path}.{name}"] = _facts(getattr(thing, name, None))
        found[path]["bases"] = [b.__name__ for b in thing.__mro__ if issubclass(b, Exception)]
    return found


def _facts(thing):
    facts = {}
    if isinstance(thing, str | int):
        facts["value"] = thing
    is_constructor = inspect.isclass(thing) and not issubclass(thing, enum.Enum)
    if inspect.isfunction(thing) or is_constructor:
        with suppress(ValueError):
            facts["parameters"] = [*map(_parameter, inspect.signature(thing).parameters.values())]
        facts["awaited"] = inspect.iscoroutinefunction(thing)
    return facts


def _parameter(parameter):
    default = parameter.default
    is_plain = default is None or isinstance(default, str | int | float | tuple)
    return {
        "name": parameter.name,
        "kind": parameter.kind.name,
        "optional": default is not parameter.empty or parameter.kind.name.startswith("VAR_"),
        "default": repr(default) if is_plain else None,
    }


if __name__ == "__main__":
    surface = {"commands": commands(), "names": names(sys.argv[1:])}
    print(json.dumps(surface | {"variables": variables()}))
