"""The steps that reshape a value for `webservice`: cut, trunc, match and text."""

import re
from collections.abc import Callable

_WORDS = re.compile(r"'([^']*)'|(\S+)")


class Transform:
    """Raises ValueError for steps that could never work."""

    def __init__(self, steps: str) -> None:
        words = [quoted or plain for quoted, plain in _WORDS.findall(steps)]
        if len(words) % 2:
            raise ValueError("each step is a word and its argument")
        self._steps = list(zip(words[::2], words[1::2], strict=True))
        for step, argument in self._steps:
            if step not in ("cut", "trunc", "match", "text"):
                raise ValueError(f"{step!r} is none of cut, trunc, match and text")
            if step in ("cut", "trunc") and not argument.isdecimal():
                raise ValueError(f"{step} takes a number")

    def __call__(self, original: str, log: Callable[[str], None]) -> str:
        """If a step is impossible, the value stays as it was."""
        value = original
        for step, argument in self._steps:
            if step == "text":
                value += argument
            elif step == "match" and argument in value:
                value = value[value.index(argument) :]
            elif step == "cut" and int(argument) < len(value):
                value = value[int(argument) :]
            elif step == "trunc" and int(argument) <= len(value):
                value = value[: int(argument)]
            else:
                log(f"Cannot {step} {argument} in {value!r}, so {original!r} is used.")
                return original
        return value
