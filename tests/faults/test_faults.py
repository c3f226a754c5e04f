"""ECK_FAULT_ROUNDS rounds, which take the kinds of fault in turn."""

import os
from collections import Counter
from pathlib import Path

import pytest

from faults.installation import installation
from faults.rounds import Rounds

ROUNDS = int(os.environ.get("ECK_FAULT_ROUNDS") or 0)
SEED = os.environ.get("ECK_FAULT_SEED") or "1"


@pytest.mark.skipif(not ROUNDS, reason="make test-faults runs this")
def test_nothing_is_lost_whatever_fails(tmp_path):
    corpus = Path(os.environ["ECK_CORPUS"]) if os.environ.get("ECK_CORPUS") else None
    passed = Counter()

    with installation(tmp_path) as eck:
        for fault in Rounds(eck, SEED, corpus, tmp_path).run(ROUNDS):
            passed[fault] += 1
            print(f"round {passed.total()} passed: {fault}", flush=True)

    print(dict(passed))
    assert passed.total() == ROUNDS
