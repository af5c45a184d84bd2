"""Round a restricted master by adding a few columns that its LP does not use, after Gomory's group relaxation (1965).

Given how often each column outside the basis is used, the basic ones follow from the equations. Each use costs the
column's reduced cost, and shifts the basic values. A beam search looks for cheap uses after which those values are
all whole, and none is negative. That suits large orders, where most of them are far from zero.
"""

from collections.abc import Generator
from typing import NamedTuple

import highspy
import numpy as np

from orthopack.solvers.primitives.master import Master
from orthopack.solvers.runtime import efforts
from orthopack.solvers.runtime.jit import Floats, Ints

MAX_ROWS = 120
_BASES = 16  # an LP has many optimal bases, and some are far easier to round than others
_BLURS = (1e-5, 2e-3)  # of the costs, to reach other bases
_BEAMS, _WEIGHTS = (10, 10, 30), (0.05, 0.1, 0.2)  # the weight of being far from whole numbers, against the cost
_COLUMNS_A_ROW, _MOST_USES = 8, 25
_TOLERANCE = 1e-3


class _Tableau(NamedTuple):
    """One use of the k-th column outside the basis costs `reduced[k]`, and lowers the basic `values` by `shifts[k]`."""

    values: Floats
    shifts: Floats
    reduced: Floats


def by_group(
    master: Master, first: int, cutoff: float, rng: np.random.Generator
) -> Generator[float, None, Ints | None]:
    """How often to use each column from `first` on, for a cost below `cutoff`; None if nothing was found."""
    program, columns = master.lp.getLp(), master.columns
    matrix, sides = _equations(program)
    costs, best = np.append(program.col_cost_, np.zeros(master.rows)), None
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(program)
    for _ in range(_BASES):
        blurred = costs[:columns] * (1 + rng.choice(_BLURS) * rng.random(columns))
        highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), blurred)
        highs.run()
        yield efforts.lp_solve(master.rows, columns, highs.getInfo().simplex_iteration_count)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        numbers = highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        basic = np.where(numbers < 0, columns - 1 - numbers, numbers)  # row r has the number -1 - r
        inverse = np.linalg.inv(matrix[:, basic])
        reduced = costs - costs[basic] @ inverse @ matrix
        reduced[:first] = reduced[basic] = np.inf
        room = cutoff - costs[basic] @ inverse @ sides
        others = np.argsort(reduced, kind="stable")[: min(_COLUMNS_A_ROW * master.rows, (reduced < room).sum())]
        tableau = _Tableau(inverse @ sides, (inverse @ matrix[:, others]).T, reduced[others])
        if (uses := (yield from _searching(tableau, room, rng))) is not None:
            times = np.zeros(len(costs))
            times[others], times[basic] = uses, np.rint(tableau.values - uses @ tableau.shifts)
            if not times[:first].any() and np.array_equal(matrix @ times, sides):
                best, cutoff = times[first:columns].astype(np.int64), float(costs @ times) - 1e-9
    return best


def _equations(program: highspy.HighsLp) -> tuple[Floats, Floats]:
    """The rows as equations, each with one more column for its surplus or its slack."""
    sparse, lower = program.a_matrix_, np.array(program.row_lower_)
    matrix = np.zeros((program.num_row_, program.num_col_))
    matrix[sparse.index_, np.repeat(np.arange(program.num_col_), np.diff(sparse.start_))] = sparse.value_
    is_demand = np.isfinite(lower)
    return np.hstack([matrix, np.diag(np.where(is_demand, -1, 1))]), np.where(is_demand, lower, program.row_upper_)


def _searching(tableau: _Tableau, room: float, rng: np.random.Generator) -> Generator[float, None, Floats | None]:
    """The cheapest uses found that cost less than `room`. Each step adds one use to each state of the beam."""
    beam, weight, best = rng.choice(_BEAMS), rng.choice(_WEIGHTS), None
    mixer, seen = rng.integers(1, 1000, len(tableau.values)), set[float]()
    uses, shifts = np.zeros((1, len(tableau.reduced))), tableau.shifts.astype(np.float32)
    for _ in range(_MOST_USES):
        values = tableau.values - uses @ tableau.shifts
        nearby = np.minimum(values, values % 1 + 100).astype(np.float32)[:, None] - shifts  # keeps the fractions sharp
        costs = (uses @ tableau.reduced)[:, None] + tableau.reduced
        distances = 2 * (np.abs(nearby - np.rint(nearby)) - np.minimum(nearby, 0)).sum(axis=2)
        yield efforts.group_step(nearby.size)
        scores = np.where(
            costs < room, np.where(distances < _TOLERANCE, costs - 1e6, costs + weight * distances), np.inf
        )
        kept: list[Floats] = []
        for at in np.argsort(scores, axis=None)[: 6 * beam].tolist():
            state, column = divmod(at, len(shifts))
            if costs[state, column] >= room or len(kept) == beam:
                continue
            longer, after = uses[state].copy(), values[state] - tableau.shifts[column]
            longer[column] += 1
            if distances[state, column] < _TOLERANCE:
                best, room = longer, costs[state, column] - 1e-9
            elif (key := round(after @ mixer % 1, 5) % 1 + 10 * round(after.clip(max=0).sum(), 2)) not in seen:
                seen.add(key)
                kept.append(longer)
        if not kept:
            break
        uses = np.array(kept)
    return best
