"""The third test, for one classic mistake: drawing a new candidate whenever one is out of bounds.

That leaves too few draws beside the bound. The second test sees such a dent in a long chain. A test
that looks for nothing else needs fewer draws, because its quantity has the shape of the dent, and
its steps are short enough to go in and out of it. As in the second test, a quick look at every
parameter picks the most suspicious one, and a closer look at that one gives the verdict.
"""

import math
from typing import NamedTuple

import numpy as np

from mhlab.checking._draws.drift import LogDensityOfRows, acceptance_probability
from mhlab.checking._draws.inputs import TestedDraws
from mhlab.checking._draws.measuring import batches_per_half, limit_for
from mhlab.checking._draws.quantities import centre_and_spread
from mhlab.checking._draws.shares import FEWEST_VISITS, error_of_mean

# limit_for allows for both directions, and we look in only one. So the rate would be half of this
# if the drift were exactly normal. On short chains it is about 0.0003.
_FALSE_ALARM_RATE = 0.0004
# A dent that chance gives only this rarely is too suspicious for a pass, though it proves nothing.
_SUSPICION_RATE = 0.004

# A sampler with steps of about this size leaves a dent that is one spread wide. Longer steps leave
# a larger error, which the other tests find.
_STEPS_PER_SPREAD = 3
_MOST_DRAWS = 40_000  # for all the parameters together, which limits the cost
_WORTH_A_CLOSER_LOOK = 2.0  # standard errors; correct draws have so deep a dent once in 40 times
_MOST_REPEATS = 4  # steps from each draw in a closer look; more would remove little of their noise
# The standard error is raised by at most this factor. A chain with short steps has a large error in
# its mean, but little of that lies beside the bound, so allowing for all of it would hide a dent.
_MOST_CAUTION = 1.25
_HALVINGS = 30  # when a bound is located; they find it to a billionth of the draws' range


class Dent(NamedTuple):
    column: int
    z: float  # in standard errors; negative, since there are too few draws
    limit: float  # beyond this, the draws fail

    @property
    def could_be_luck(self) -> bool:
        return self.z >= -self.limit


class _Edges(NamedTuple):
    """The bounds of one parameter, either of which may be infinite."""

    column: int
    low: float
    high: float
    spread: float

    def nearness(self, values: np.ndarray) -> np.ndarray:
        """This is 1 at a bound, and falls smoothly to 0 at a distance of one spread."""
        distances = np.array([values - self.low, self.high - values]) / self.spread
        return ((1 - distances.clip(0, 1)) ** 3).sum(axis=0)


def find_dent(
    draws: TestedDraws,
    columns: list[int],
    effective: float,
    log_density: LogDensityOfRows,
    rng: np.random.Generator,
) -> Dent | None:
    """Return the deepest dent beside a bound of these parameters, if chance seldom makes one."""
    batch_count = 2 * batches_per_half(effective)
    _, spreads = centre_and_spread(draws.x)
    to_test = []
    for column in columns:
        low = find_bound(draws, column, -1, log_density)
        high = find_bound(draws, column, +1, log_density)
        edges = _Edges(column, low, high, spreads[column])
        is_near = edges.nearness(draws.x[:, column]) > 0
        if is_near.mean() * effective >= FEWEST_VISITS:
            to_test.append(edges)
    if not to_test:
        return None

    stride = math.ceil(len(to_test) * len(draws.x) / _MOST_DRAWS)
    quick_test = _DentTest(draws.x[::stride], draws.log_f[::stride], batch_count, log_density, rng)
    quick_z = {edges: quick_test.excess(edges, repeats=1) for edges in to_test}
    worst = min(quick_z, key=lambda edges: quick_z[edges])
    if quick_z[worst] > -_WORTH_A_CLOSER_LOOK:
        return None

    # The limits are set as if every parameter had been given this closer look, so that picking one
    # cannot add false alarms.
    repeats = int(np.clip(_MOST_DRAWS // len(draws.x), 1, _MOST_REPEATS))
    z = _DentTest(draws.x, draws.log_f, batch_count, log_density, rng).excess(worst, repeats)
    limit = limit_for(_FALSE_ALARM_RATE, len(to_test), batch_count)
    suspicious = limit_for(_SUSPICION_RATE, len(to_test), batch_count)
    return Dent(worst.column, z, limit) if z < -suspicious else None


class _DentTest(NamedTuple):
    x: np.ndarray
    log_f: np.ndarray
    batch_count: int
    log_density: LogDensityOfRows
    rng: np.random.Generator

    def excess(self, edges: _Edges, repeats: int) -> float:
        """Return how much too near to the bounds the draws are, in standard errors of their drift.

        Each draw is given ``repeats`` steps, and each step is tried forwards and backwards.
        """
        before = edges.nearness(self.x[:, edges.column])
        steps = self.rng.normal(0, edges.spread / _STEPS_PER_SPREAD, (repeats, len(self.x)))
        steps = np.concatenate([steps, -steps])
        drifts = np.zeros(len(self.x))
        sensitivity = 0.0  # as in `measuring`
        for step_of_each_draw in steps:
            y = self.x.copy()
            y[:, edges.column] += step_of_each_draw
            change = edges.nearness(y[:, edges.column]) - before
            matters = change != 0  # the other steps need no call of the density
            accept = acceptance_probability(self.log_density(y[matters]) - self.log_f[matters])
            drifts[matters] += accept * change[matters] / len(steps)
            sensitivity += accept @ change[matters] ** 2 / steps.size / 2
        if sensitivity == 0 or before.var() == 0:
            return 0.0

        # As in the other tests, we raise the error to the drift that the mean's own error causes.
        from_batches = error_of_mean(drifts, self.batch_count)
        from_the_mean = sensitivity * error_of_mean(before, self.batch_count) / before.var()
        error = np.clip(from_the_mean, from_batches, _MOST_CAUTION * from_batches)
        return float(-drifts.mean() / error)


def find_bound(
    draws: TestedDraws, column: int, direction: int, log_density: LogDensityOfRows
) -> float:
    """Go on from the last draw in one direction, and return where the density becomes zero."""
    values = draws.x[:, column]
    last_draw = draws.x[np.argmax(direction * values)]

    def is_possible(value: float) -> bool:
        point = last_draw.copy()
        point[column] = value
        return bool(log_density(point[np.newaxis])[0] > -np.inf)

    inside = last_draw[column]
    reach = 1 if draws.discrete[column] else np.ptp(values)
    outside = inside + direction * reach
    if is_possible(outside):
        return direction * np.inf
    if draws.discrete[column]:
        return float(inside + outside) / 2
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        if is_possible(middle):
            inside = middle
        else:
            outside = middle
    return float(outside)
