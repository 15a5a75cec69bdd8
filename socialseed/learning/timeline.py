"""A log with a clock for each item, and the parts of it that are fitted or held out."""

import math
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Bools, Floats, Ints, row_of_each, spans, starts_of
from influence_models.runtime.jit import lean_kernel
from socialseed.readers.logs.log import Log

_ROUNDING = 1 + 1e-9  # so that 0.4 is within 0.1 of 0.3


class Timeline(NamedTuple):
    """Item i has the rows `starts[i]:starts[i + 1]`, by time.

    Items differ in when and how fast they spread, so adoptions that need no tie are spread evenly
    over a `clock`: the share of the item's adoptions so far, not counting those at its first time.
    """

    starts: Ints
    users: Ints
    times: Floats
    window: float
    clock: Floats
    reach: Floats
    """The clock when an adoption's influence ends."""
    influences: Bools
    opens: Floats
    """For each item, the clock at which this part begins. Adoptions up to then are given."""
    closes: Floats

    @classmethod
    def of(cls, log: Log, window: float) -> "Timeline":
        rows, items, window = len(log.users), len(log.starts) - 1, window * _ROUNDING
        clock, reach = np.empty(rows, np.float32), np.ones(rows, np.float32)
        _read_clock(log.starts, log.times, 0.0, clock)
        if window < math.inf:
            _read_clock(log.starts, log.times, window, reach)
        influences = np.ones(rows, np.bool_)
        opens, closes = np.zeros(items, np.float32), np.ones(items, np.float32)
        return cls(
            log.starts, log.users, log.times, window, clock, reach, influences, opens, closes
        )

    @property
    def items(self) -> int:
        return len(self.starts) - 1

    def of_items(self, items: Ints) -> "Timeline":
        part = self._of_rows(spans(self.starts, items), np.diff(self.starts)[items])
        return part._replace(opens=self.opens[items], closes=self.closes[items])

    def between(self, early: float, late: float) -> "Timeline":
        """The adoptions after one reading of the clock and up to another, and the trials that
        begin in that time. Each trial belongs to one such part, and equal times stay together."""
        item = row_of_each(self.starts)
        opens, closes = (
            np.maximum.reduceat(np.where(self.clock <= cut, self.clock, 0), self.starts[:-1])
            for cut in (early, late)
        )
        influences = (self.clock >= opens[item]) & ((self.clock < closes[item]) | (late >= 1))
        rows = np.flatnonzero(self.clock <= closes[item])
        reach = np.minimum(self.reach, closes[item])
        whole = self._replace(reach=reach, influences=influences, opens=opens, closes=closes)
        return whole._of_rows(rows, np.bincount(item[rows]))

    def _of_rows(self, rows: Ints, of_each_item: Ints) -> "Timeline":
        by_row = ("users", "times", "clock", "reach", "influences")
        kept = {name: getattr(self, name)[rows] for name in by_row}
        return self._replace(starts=starts_of(of_each_item), **kept)


@lean_kernel
def _read_clock(starts: Ints, times: Floats, delay: float, readings: Floats) -> None:
    """The clock at `delay` after each adoption."""
    for item in range(len(starts) - 1):
        first, stop = starts[item], starts[item + 1]
        later = first
        while later < stop and times[later] == times[first]:
            later += 1
        passed = later
        for row in range(first, stop):
            while passed < stop and times[passed] - times[row] <= delay:
                passed += 1
            readings[row] = (passed - later) / max(stop - later, 1)
