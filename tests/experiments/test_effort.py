from orthopack import Fit
from orthopack.experiments.effort import measure, table
from orthopack.solvers.runtime import efforts


def test_the_meter_books_each_slice_to_the_task_that_reported_it():
    readings = measure([Fit([(3, 2, 2), (2, 3, 2), (1, 1)], (5, 5), guillotine=True)], 60)
    assert readings["search_builds"].effort > 0
    assert efforts.meter is None
    assert table(readings).splitlines()[-1].split()[:2] == ["total", str(sum(r.slices for r in readings.values()))]
