"""Mass that all the chains might miss, so that R-hat and ESS would show nothing.

Warm-up lists places that hold mass: where each start led, and where the scouts ended. The proposal
is made to cover them, and the draws must visit each often enough.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mhlab._guards.density import Density
from mhlab._reporting.tuning import EMPTY, LEFT, NARROW, SCATTERED, WIDE
from mhlab._running.chunks import Chains
from mhlab.adaptation._search import log_mass
from mhlab.adaptation._student import STICKY

_ENOUGH_VISITS = 100  # these fix a place's share to about a tenth
_ALLOWANCE = 0.1  # of the visits that its mass calls for, since that is only roughly known
_MOST_NETS = 4
_HARD_TO_FIND = 0.03  # 128 starts all miss a mode that this share leads to, one time in fifty


class Place(NamedTuple):
    position: np.ndarray
    height: float  # the log density
    factor: np.ndarray
    log_mass: float

    def visits(self, draws: np.ndarray, values: np.ndarray) -> int:
        """Count the moves that end near here, and at about this height."""
        size, drop = len(self.factor), self.height - values[:, 1:]
        margin = 1 + np.sqrt(size) / 2
        level = (-margin < drop) & (drop < margin + size / 2)  # a peak is d / 2 above its mass
        points = draws[:, 1:][level & (draws[:, 1:, 0] != draws[:, :-1, 0])]
        offsets = (points - self.position) @ np.linalg.pinv(self.factor, rcond=0)
        return int(((offsets**2).sum(axis=1) < (4 + 3 * np.sqrt(size)) ** 2).sum())


def places_of(chains: Chains) -> list[Place]:
    return list(map(Place, chains.position, chains.log_density, chains.factor, log_mass(chains)))


def covering(kernel: Any, places: list, draws: np.ndarray, values: np.ndarray) -> Any:
    """Give the independence proposal a part for each place where a chain would stick."""
    positions, heights, factors, _ = map(np.array, zip(*places, strict=True))
    some = np.s_[:, :: 1 + values.size // 200]
    for _ in range(_MOST_NETS):
        excess = heights - kernel.log_q(positions)
        if not excess.max() > np.median(values[some] - kernel.log_q(draws[some])) + STICKY:
            break
        centre = kernel.warp.apply(positions[k := excess.argmax()])
        factor = kernel.warp.apply(positions[k] + factors[k]) - centre
        kernel = replace(kernel, fit=kernel.fit.with_net(centre, factor, df=4.0))
    return kernel


def remarks(
    settled: list, scouts: list, draws: np.ndarray, values: np.ndarray, density: Density
) -> tuple[list[str], list[str]]:
    """Return problems and notes, given the draws after warm-up and their log densities."""
    upward, outward, middle = scouts[:2], scouts[2:], scouts[3:4]  # empty after a short warm-up
    bulk = max(settled[: len(draws)] + middle, key=lambda place: place.log_mass)
    kinds = {LEFT: settled, NARROW: upward, WIDE: outward}
    causes = [(place, cause) for cause, places in kinds.items() for place in places]
    missed, empty = {}, 0
    for place, cause in sorted(causes, key=lambda each: each[0].log_mass):  # the largest is shown
        share = np.exp(min(place.log_mass - bulk.log_mass, 0))
        due = int(min(_ALLOWANCE * share * values.size, _ENOUGH_VISITS))
        early = place.visits(draws[:4, :500], values[:4, :500])  # most have their visits by then
        visits = early if early > due else place.visits(draws, values)
        if visits + 2 < due:  # the last few are down to chance
            missed[cause] = density.show(density.to_user(place.position)[0])
        elif cause == LEFT and not visits and place.height < bulk.height:  # not just in a corner
            empty += 1
    problems = [cause.format(place=place) for cause, place in missed.items()]
    problems += [SCATTERED] * (empty >= (1 - _HARD_TO_FIND) * len(settled))
    return problems, [EMPTY] * bool(empty and not problems)
