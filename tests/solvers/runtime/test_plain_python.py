"""With NUMBA_DISABLE_JIT=1 the kernels run as plain Python, where a debugger and coverage reach them."""

import json
import os
import random
import subprocess
import sys

import pytest

import orthopack as op
from orthopack.solvers.runtime.jit import record


def problems():
    """Each needs a compiled search, for its packing or for its proof."""
    pinwheel = [(3, 2, 2), (2, 3, 2), (1, 1)]
    yield op.BinPacking(pinwheel, (5, 5))
    yield op.BinPacking(pinwheel, (5, 5), guillotine=True)
    for cuts in ({}, {"guillotine": True, "rotate": True}, {"stages": 3}):
        for seed in range(2):
            rng = random.Random(seed)
            items = [op.Item(rng.randint(2, 7), rng.randint(2, 7), value=rng.randint(1, 9)) for _ in range(7)]
            yield op.BinPacking(items, (9, 8), **cuts)
            yield op.StripPacking(items, 9, **cuts)
            yield op.Knapsack(items, (9, 8), **cuts)
            yield op.Fit(items, (13, 13), **cuts)


def answers():
    results = [op.solve(problem, threads=1, time_limit=300) for problem in problems()]
    return [[result.status, result.objective, result.packing_source] for result in results]


def test_each_kind_of_problem_gets_the_same_answer_as_from_the_compiled_kernels():
    plain = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", __file__],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert plain.stderr == ""
    found = json.loads(plain.stdout)
    assert [answer[:2] for answer in found] == [answer[:2] for answer in answers()]
    assert {status for status, *_ in found} == {"optimal", "infeasible"}
    assert {source for *_, source in found} >= {"ruin-recreate", "skyline"}


def test_a_record_refuses_a_field_that_plain_python_could_not_reach():
    with pytest.raises(ValueError, match="size"):
        record("width size")


if __name__ == "__main__":
    print(json.dumps(answers()))
