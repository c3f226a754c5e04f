"""Takes a few records through each step of their work before any goes on to the next.

The code for a whole record is larger than a processor's caches and that of one step is not, so
this is faster than one record after another. Work is a generator that yields between its steps
and returns its result.
"""

from collections.abc import Generator, Iterable, Iterator
from itertools import islice
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Steps: TypeAlias = Generator[None, None, T]

_ABREAST = 16  # the parsed trees of many more would themselves leave the cache


def in_lockstep(works: Iterable[Steps[T]]) -> Iterator[T]:
    """The results, in the order of the works."""
    waiting = iter(works)
    while running := dict(enumerate(islice(waiting, _ABREAST))):
        results: dict[int, T] = {}
        while running:
            for place, work in list(running.items()):
                try:
                    next(work)
                except StopIteration as end:
                    results[place] = end.value
                    del running[place]
        yield from (results[place] for place in sorted(results))


def alone(work: Steps[T]) -> T:
    return next(in_lockstep([work]))
