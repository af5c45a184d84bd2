"""A restricted master in whole numbers, by the branch and bound of HiGHS."""

import math
from collections.abc import Callable, Generator
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from orthopack.solvers.primitives.master import Master
from orthopack.solvers.runtime import efforts
from orthopack.solvers.runtime.supervisor import inside_a_solver

_COLUMNS_A_ROW, _NODES = 4, 400  # at the first attempt; later ones get more
_REACHES = (30, 10, 100)  # in turn, how far a column may move from its value in the LP. Wide ranges slow HiGHS down.
_TOLERANCE = 1e-6
# Its heuristics that solve smaller programs take most of the time on these, and find less than the tree.
_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Whole(NamedTuple):
    """How often to use each column, if a solution was found; and whether no other is below both it and the cutoff."""

    times: NDArray[np.int64] | None
    exhausted: bool


def near_the_lp(
    master: Master, first: int, cutoff: float, attempt: int, stop: Callable[[], bool]
) -> Generator[float, None, NDArray[np.int64] | None]:
    """How often to use each column from `first` on, for a cost below `cutoff`. It proves nothing if there is none.

    The master's LP must be solved. Only its columns of least reduced cost take part. One whose reduced cost is above
    the gap between the LP and the cutoff could not be used anyway.
    """
    solution, reach = master.lp.getSolution(), _REACHES[attempt % len(_REACHES)]
    values, reduced = np.array(solution.col_value), np.array(solution.col_dual)
    gap = cutoff - master.lp.getInfo().objective_function_value
    dearest = np.sort(reduced)[: (_COLUMNS_A_ROW + attempt) * master.rows][-1]
    allowed = (reduced <= min(gap, dearest) + _TOLERANCE) & (np.arange(master.columns) >= first)
    ranges = np.where(allowed, [np.floor(values) - reach, np.ceil(values) + reach], 0).clip(0)
    times, _ = yield from _branching(master, ranges, cutoff, attempt, stop)
    return None if times is None else times[first:]


def over_all_columns(
    master: Master, cutoff: float, attempt: int, stop: Callable[[], bool]
) -> Generator[float, None, Whole]:
    return _branching(master, np.array([[0.0], [math.inf]]).repeat(master.columns, axis=1), cutoff, attempt, stop)


def _branching(
    master: Master, ranges: NDArray[np.float64], cutoff: float, attempt: int, stop: Callable[[], bool]
) -> Generator[float, None, Whole]:
    """One long slice. Nodes limit it, and not the clock, so that a run on one thread stays repeatable."""
    program = master.lp.getLp()
    program.col_lower_, program.col_upper_ = ranges
    program.integrality_ = [highspy.HighsVarType.kInteger] * master.columns
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(program)
    limits = {"mip_max_nodes": _NODES * (1 + attempt), "objective_bound": cutoff, "random_seed": attempt}
    for name, value in (_OPTIONS | limits).items():
        highs.setOptionValue(name, value)

    def poll(event: Any) -> None:
        if stop():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(poll)
    with inside_a_solver():
        highs.run()
    yield efforts.branching_master(master.rows, max(highs.getInfo().simplex_iteration_count, 0))
    found, status = highs.getSolution(), highs.getModelStatus()
    exhausted = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return Whole(np.rint(found.col_value).astype(np.int64) if found.value_valid else None, exhausted)
