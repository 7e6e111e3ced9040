"""Searches late in warm-up for places with mass that the chains have not reached."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from mhlab._guards.density import Density
from mhlab._running.chunks import Chains, Chunk
from mhlab.adaptation._places import Place, places_of
from mhlab.adaptation._search import Search
from mhlab.adaptation._student import STICKY

# An endless peak is harmless if its mass shrinks fast enough as its height grows. Climbs of this
# much in log density show which kind it is, through the noise in the masses.
_CLIMBS, _CREDIT, _MOST_ROUNDS = np.array([6, 12]), 0.45, 40
_POWER = 4  # a scout climbs the density raised to this, which pulls it into any neck or pole
# In log mass: scouts far out in a heavy tail, or along a ridge, overrate it by about this.
_DISCOUNT, _RIDGE_DISCOUNT = 2, 5
_MORE_STARTS, _TURNS, _DEEP = 128, 6, 5  # the last is a valley's depth in log density


def _searched(starts: np.ndarray, factor: np.ndarray, rngs: list, density: Any, turns: int) -> Any:
    chains = Chains(starts, density.rows(starts), np.array(rngs), np.array([factor] * len(rngs)))
    chains = chains.pick(chains.log_density > -np.inf)
    for turn in range(turns if chains.rngs.size else 0):
        Search(first=not turn, roams=True).fill(chunk := Chunk(chains, 1), density)
        chains = chunk.chains
    return chains


def search_again(settled: list, density: Density) -> list:
    """Chains that settled with valleys between them hint at more modes: try many more starts."""
    rng, points = np.random.default_rng(0), np.array([place.position for place in settled])
    heights = np.array([place.height for place in settled])
    # Not halfway: between evenly spaced modes, that is often another peak.
    between = density.rows(points + 0.382 * (np.roll(points, 1, axis=0) - points))
    if np.mean(between < np.minimum(heights, np.roll(heights, 1)) - _DEEP) < 0.25:
        return []
    low, high = points.min(axis=0), points.max(axis=0)
    reach = np.linspace(0, 1, _MORE_STARTS)[:, None] ** 2 * (high - low)
    starts = rng.uniform(low - reach, high + reach)
    factor = np.diag(high - low + np.abs(settled[0].factor).max(axis=0)) / 3
    return places_of(_searched(starts, factor, rng.spawn(len(starts)), density, _TURNS))


def scout(draws: np.ndarray, values: np.ndarray, factor: np.ndarray, density: Density) -> list:
    """Return two places on the way up from the top, one far out, and one in the bulk."""
    rngs = np.random.default_rng(0).spawn(4)

    def search(position: np.ndarray, factor: np.ndarray, power: float = 1) -> Place:
        raised = SimpleNamespace(rows=lambda points: power * density.rows(points))
        chains = _searched(np.array([position] * len(rngs)), factor, rngs, raised, turns=1)
        places = places_of(chains._replace(log_density=chains.log_density / power))
        return max(places, key=lambda place: place.log_mass if power == 1 else place.height)

    points, found = draws.reshape(values.size, -1), []
    low, middle, high = points[values.argsort(axis=None)[[0, values.size // 2, -1]]]
    # Axes that begin too long would take a needle for a hill, so begin within the nearest draw.
    gaps = np.abs((points - high) @ np.linalg.pinv(factor, rcond=0)).max(axis=1)
    path = [Place(high, -np.inf, factor * gaps[gaps > 0].min(initial=1.0), 0.0)] * 4
    credit = _CREDIT + len(factor) / 25  # more axes fit a neck worse, and underrate its mass
    for goal in values.max() + _CLIMBS:
        while len(path) < _MOST_ROUNDS and path[-4].height + 0.2 <= path[-1].height < goal:
            path.append(search(path[-1].position, path[-1].factor / 8, _POWER))  # while it rises
        top = search(path[-1].position, path[-1].factor / 8)
        climbed = max(path[-1].height - values.max(), 0)
        found.append(top._replace(log_mass=top.log_mass + credit * climbed))
    far = search(out if density(out := high + 4 * (low - high)) > -np.inf else low, factor)
    return [*found, far._replace(log_mass=far.log_mass - _DISCOUNT), search(middle, factor / 8)]


def beyond_the_fit(
    kernel: Any, draws: np.ndarray, values: np.ndarray, factor: np.ndarray, density: Density
) -> list:
    """From the outermost draws, climb p * (p / q). That follows a curved ridge out of the fit."""
    points, rngs = draws.reshape(values.size, -1), np.random.default_rng(0).spawn(4)
    excess = (values.ravel() - kernel.log_q(points)).round(2)  # high where chains stick
    columns = np.column_stack([points, excess])
    edge = np.unique([columns.argmin(axis=0), columns.argmax(axis=0)])
    ends = points[edge[excess[edge].argsort()[-len(rngs) :]]]
    raised = SimpleNamespace(rows=lambda x: np.fmax(2 * density.rows(x) - kernel.log_q(x), -np.inf))
    for turns in (_TURNS // 3, _TURNS):  # a glance, and a longer climb only if it finds something
        chains = _searched(ends, factor / 8, rngs[: len(ends)], raised, turns)
        ends, heights = chains.position, density.rows(chains.position)
        gains = chains.log_density - heights - np.median(excess)
        if not (gains > STICKY).any():
            break
    places = places_of(chains._replace(log_density=heights))
    return [  # the less of a ridge the fit reaches, the more of it a place stands for
        place._replace(log_mass=place.log_mass + gain / 2 - _RIDGE_DISCOUNT)
        for place, gain in zip(places, gains, strict=True)
    ]
