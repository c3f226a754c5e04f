"""Runs the record function over a stream of records, in order, on several processes."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Future
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from eck_profiles import pipeline
from eck_profiles.checks.media import MediaFacts
from eck_profiles.lockstep import Steps, in_lockstep
from eck_profiles.model.source import SourceRecord
from eck_profiles.model.verdict import Verdict
from eck_profiles.options import RecordOptions
from eck_shared.errors import EckError
from eck_shared.jobs.pool import Pool, collect_garbage_rarely

_CHUNK_RECORDS = 200
_CHUNK_BYTES = 4_000_000
_CHUNKS_WORTH_A_POOL = 4  # fewer are done before the processes have started


class Task(NamedTuple):
    source: SourceRecord
    media: Mapping[str, MediaFacts] | None = None


class Judged(NamedTuple):
    verdict: Verdict
    output: bytes | None  # if there is a target and the record is accepted


def judge(
    tasks: Iterable[Task], options: RecordOptions, target: str | None, jobs: int
) -> Iterator[Judged]:
    collect_garbage_rarely()
    work = partial(_judge_chunk, options, target)
    chunks = chunked(tasks)
    first = list(islice(chunks, _CHUNKS_WORTH_A_POOL))
    if jobs == 1 or len(first) < _CHUNKS_WORTH_A_POOL:
        return chain.from_iterable(map(work, chain(first, chunks)))
    return _in_pool(work, chain(first, chunks), jobs)


def chunked(tasks: Iterable[Task]) -> Iterator[list[Task]]:
    chunk: list[Task] = []
    size = 0
    for task in tasks:
        chunk.append(task)
        size += len(task.source.data)
        if len(chunk) == _CHUNK_RECORDS or size >= _CHUNK_BYTES:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


def _in_pool(
    work: Callable[[list[Task]], list[Judged]], chunks: Iterable[list[Task]], jobs: int
) -> Iterator[Judged]:
    pool = Pool(jobs)
    pending: deque[Future[list[Judged]]] = deque()
    try:
        for chunk in chunks:
            pending.append(pool.submit(work, chunk))
            if len(pending) > 2 * jobs:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    except BrokenExecutor as error:
        message = "A worker process was ended, perhaps for lack of memory. Try --jobs 1."
        raise EckError("worker-lost", message) from error
    finally:
        pool.close()


def _judge_chunk(options: RecordOptions, target: str | None, chunk: list[Task]) -> list[Judged]:
    return list(in_lockstep(_judge_one(task, options, target) for task in chunk))


def _judge_one(task: Task, options: RecordOptions, target: str | None) -> Steps[Judged]:
    outcome = yield from pipeline.process_in_steps(task.source, options, media=task.media)
    yield
    verdict = outcome.verdict
    if target is None or not verdict.accepted:
        return Judged(verdict, None)
    return Judged(verdict, outcome.render(target))
