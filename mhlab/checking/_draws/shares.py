"""The second test, which sees what a histogram shows: is each part of it as full as it should be?

The quantity ``g`` of ``drift`` is here 1 inside an interval of one parameter and 0 outside it. Its
drift is then the net flow of draws out of that interval, or into it. The steps are ``leaps``.

A quick look at every parameter picks the most suspicious one, and a closer look at that one gives
the verdict. Its limit is set as if every parameter had been given a closer look, so the picking
cannot add false alarms.
"""

from typing import NamedTuple

import numpy as np

from mhlab.checking._draws.drift import LogDensityOfRows, standard_error
from mhlab.checking._draws.inputs import TestedDraws
from mhlab.checking._draws.intervals import MOST_INTERVALS, Interval, below_a_gap, between_quantiles
from mhlab.checking._draws.leaps import Trials, try_leaps
from mhlab.checking._draws.measuring import MARGIN, batches_per_half, limit_for, steps_per_draw

# Together with the other tests', this is about half of the 2 in 1,000 that we promise. The rest is
# room for standard errors that are only estimates.
_FALSE_ALARM_RATE = 0.0005

_SUSPICIOUS = 2.0  # a flow within this many standard errors of the limit earns a closer look
_MOST_REPEATS = 4  # for each parameter; more leaps from the same draws would add little
FEWEST_VISITS = 20  # effective draws in a region; with fewer, its share can be far off by chance


class Flows(NamedTuple):
    """The net flow out of each interval of one parameter."""

    column: int
    z: dict[Interval, float]  # in standard errors; positive if the interval has too many draws
    gap: Interval | None  # the interval that ends between two modes, if there is one
    # The flow that an error of one sd in an interval's share would cause, in standard errors. It is
    # the least over the intervals.
    sharpness: float

    @property
    def largest(self) -> float:
        return max(abs(z) for z in self.z.values())


class Imbalance(NamedTuple):
    """Flows that went beyond the limit, and the leaps that showed them."""

    flows: Flows
    limit: float
    trials: Trials
    batch_count: int
    boundary: float  # the value that best divides too many draws from too few
    too_few_below: bool  # whether the side that lacks draws is the lower one

    @property
    def values(self) -> np.ndarray:
        """The draws of the parameter that is at fault."""
        return self.trials.starts[:, self.flows.column]

    @property
    def could_be_luck(self) -> bool:
        """A correct chain that seldom crosses the boundary can give each side a wrong share."""
        return _is_seldom_visited(self.values <= self.boundary, self.batch_count)


class QuickLook(NamedTuple):
    suspect: int | None  # the column of the parameter that deserves a closer look, if any does
    unseen: np.ndarray  # for each moving parameter, the error that could hide, in a share's own sd


class _Outflow(NamedTuple):
    z: float
    sharpness: float


class ShareTest:
    """``effective`` is the smallest effective sample size of the draws."""

    def __init__(
        self,
        draws: TestedDraws,
        effective: float,
        log_density: LogDensityOfRows,
        rng: np.random.Generator,
    ) -> None:
        self._draws = draws
        self._log_density = log_density
        self._rng = rng
        self._columns = np.flatnonzero(draws.moving).tolist()
        self._batch_count = 2 * batches_per_half(effective)
        interval_count = len(self._columns) * MOST_INTERVALS
        self._limit = limit_for(_FALSE_ALARM_RATE, interval_count, self._batch_count)

    def quick_look(self) -> QuickLook:
        repeats = steps_per_draw(*self._draws.x.shape)
        trials = try_leaps(self._draws, self._columns, repeats, self._log_density, self._rng)
        of_each = [measure_flows(trials, column, self._batch_count) for column in self._columns]
        worst = max(of_each, key=lambda flows: flows.largest)
        is_suspicious = worst.largest > self._limit - _SUSPICIOUS
        sharpness = np.array([flows.sharpness for flows in of_each])
        with np.errstate(divide="ignore"):  # if no leap is accepted, any error could hide
            unseen = (self._limit + MARGIN) / sharpness
        return QuickLook(worst.column if is_suspicious else None, unseen)

    def closer_look(self, draws: TestedDraws, column: int, leap_count: int) -> Imbalance | None:
        """Try about so many new leaps along one parameter. ``draws`` may be thinned less."""
        draw_count, parameters = draws.x.shape
        repeats = int(np.clip(leap_count // draw_count, 1, _MOST_REPEATS * parameters))
        trials = try_leaps(draws, [column], repeats, self._log_density, self._rng)
        flows = measure_flows(trials, column, self._batch_count)
        if flows.largest <= self._limit:
            return None
        if flows.gap is not None and abs(flows.z[flows.gap]) > self._limit:
            too_few_below = flows.z[flows.gap] < 0
            boundary = flows.gap.high
        else:
            lower_parts = [z for interval, z in flows.z.items() if interval.low == -np.inf]
            too_few_below = max(lower_parts, key=abs) < 0
            boundary = _boundary(trials, column, too_few_below)
        return Imbalance(flows, self._limit, trials, self._batch_count, boundary, too_few_below)


def measure_flows(trials: Trials, column: int, batch_count: int) -> Flows:
    starts = trials.starts[:, column]
    ends = trials.ends[:, :, column].copy()  # a column is quicker to read once it stands alone
    accept = trials.accept

    def outflow_of(interval: Interval, batches: int) -> _Outflow:
        starts_inside = interval.holds(starts)
        crosses = starts_inside != interval.holds(ends)
        chance_of_crossing = (crosses * accept).mean(axis=0)
        return _outflow(starts_inside, chance_of_crossing, batches)

    outflows = {each: outflow_of(each, batch_count) for each in between_quantiles(starts)}
    sharpness = min(outflow.sharpness for outflow in outflows.values())
    z = {interval: outflow.z for interval, outflow in outflows.items()}

    gap = below_a_gap(starts)
    if gap is not None:
        # The weight of a mode that was seldom visited has so large an error that any would pass.
        # So we take each draw as its own batch. The verdict can then only be "cannot tell".
        is_seldom_visited = _is_seldom_visited(gap.holds(starts), batch_count)
        z[gap] = outflow_of(gap, len(starts) if is_seldom_visited else batch_count).z
    return Flows(column, z, gap, sharpness)


def _outflow(inside: np.ndarray, chance_of_crossing: np.ndarray, batch_count: int) -> _Outflow:
    """Both arrays have an entry for each draw."""
    if not chance_of_crossing.any():
        return _Outflow(z=0.0, sharpness=0.0)
    outflow = np.where(inside, chance_of_crossing, -chance_of_crossing)

    # An interval that was visited too seldom, by luck, leaves the batches too alike. So, as in the
    # first test, the error is at least the flow that the share's own error would cause.
    sensitivity = chance_of_crossing.mean() / 2
    variance = inside.var()
    smallest_error = sensitivity * error_of_mean(inside, batch_count) / variance
    error = max(error_of_mean(outflow, batch_count), smallest_error)
    sharpness = sensitivity / np.sqrt(variance) / error
    return _Outflow(float(outflow.mean() / error), float(sharpness))


def _is_seldom_visited(inside: np.ndarray, batch_count: int) -> bool:
    """Say whether a region, or all that lies outside it, holds few effective draws."""
    smaller_share = min(inside.mean(), 1 - inside.mean())
    if smaller_share == 0:
        return True
    effective = inside.var() / error_of_mean(inside, batch_count) ** 2
    return bool(smaller_share * effective < FEWEST_VISITS)


def error_of_mean(values: np.ndarray, batch_count: int) -> float:
    """Draws that alternate can seem better than independent ones, which we do not rely on."""
    edges = np.arange(batch_count + 1) * len(values) // batch_count
    batch_means = np.add.reduceat(values.astype(float), edges[:-1]) / np.diff(edges)
    if_independent = values.std() / np.sqrt(len(values))
    return float(max(standard_error(batch_means), if_independent))


def _boundary(trials: Trials, column: int, too_few_below: bool) -> float:
    """Try every draw as a boundary, and return the one across which the flow stands out most."""
    ends = trials.ends[:, :, column].ravel()
    starts = np.tile(trials.starts[:, column], len(trials.ends))
    accept = trials.accept.ravel()
    boundaries = np.unique(starts)

    def total_below(values: np.ndarray) -> np.ndarray:
        """For each boundary, add up the chances of the leaps whose value is at or below it."""
        places = np.searchsorted(boundaries, values)
        return np.bincount(places, accept, minlength=len(boundaries) + 1)[:-1].cumsum()

    upward = total_below(starts) - total_below(ends)
    either_way = total_below(np.minimum(starts, ends)) - total_below(np.maximum(starts, ends))
    # Counts vary by about their square root. Adding 1 keeps an empty place from standing out.
    prominence = upward / np.sqrt(either_way + 1)
    best = prominence.argmin() if too_few_below else prominence.argmax()
    return float(boundaries[best])
