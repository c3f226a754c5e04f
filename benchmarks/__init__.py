"""Speed and memory, as ratios within one run.

A topic is a module of `benchmarks.topics` with `rows(bench: Bench) -> Iterator[Row]`.
"""
