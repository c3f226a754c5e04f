from eck_profiles.lockstep import alone, in_lockstep


def work(name, steps, trace):
    for step in range(steps):
        trace.append(f"{name}{step}")
        yield
    return name


def test_each_step_is_taken_by_all_before_the_next():
    trace = []
    results = in_lockstep([work("a", 3, trace), work("b", 1, trace), work("c", 2, trace)])
    assert list(results) == ["a", "b", "c"]
    assert trace == ["a0", "b0", "c0", "a1", "c1", "a2"]


def test_results_keep_their_order_and_only_a_few_works_are_begun_ahead():
    trace = []
    results = in_lockstep(work(n, 1 + n % 4, trace) for n in range(1000))
    assert next(results) == 0
    assert len(trace) < 100
    assert list(results) == list(range(1, 1000))


def test_one_work_alone_runs_to_its_end():
    assert alone(work("a", 5, [])) == "a"
