"""A mixture of Student t distributions: the default kernel's independence proposal."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

_DEGREES_OF_FREEDOM = (1.0, 1.5, 2.5, 4.0, 7.0, 12.0, 25.0)
_NET_SHARE, _NET_WIDTH = 0.05, 1.3  # of a wide part that catches what the fit misses
_MOST_PARTS, _EM_STEPS = 8, 6
STICKY = 3.0  # a chain sticks where the posterior outweighs the fit by this, in log density


class StudentMixture:
    """Part ``k`` is ``centres[k] + noise @ factor[k]``, with Student t noise of ``df[k]``."""

    def __init__(
        self, weights: np.ndarray, centres: np.ndarray, factor: np.ndarray, df: np.ndarray
    ) -> None:
        self.weights, self.centres, self.factor, self.df = weights, centres, factor, df
        size = centres.shape[1]
        inverses = np.linalg.inv(factor).transpose(0, 2, 1)
        self._inverses = inverses.reshape(-1, size)
        self._shifts = (inverses @ (centres - centres[0])[:, :, None]).reshape(-1, 1)
        heights = np.log(weights) + [_log_height(nu, size) for nu in df]
        self._log_heights = (heights - np.linalg.slogdet(factor)[1])[:, None]
        self._df, self._power = df[:, None], -(df[:, None] + size) / 2

    def draw(self, rngs: Sequence[np.random.Generator], count: int) -> np.ndarray:
        """Return ``count`` draws from each generator, shaped (count, generators, parameters)."""
        parts, size = self.centres.shape
        picks, gammas = np.empty((2, len(rngs), count))
        noise = np.empty((len(rngs), count, size))
        for rng, pick, normal in zip(rngs, picks, noise, strict=True):
            rng.random(out=pick)
            rng.standard_normal(out=normal)
        part = np.zeros(picks.shape, dtype=np.intp)
        for edge in self.weights.cumsum()[:-1]:
            part += picks > edge
        shapes = (self.df / 2).take(part)
        for rng, shape, gamma in zip(rngs, shapes, gammas, strict=True):
            rng.standard_gamma(shape, out=gamma)

        # One product per chain, so that rounding cannot depend on which chains share a process.
        steps = (noise @ np.hstack(list(self.factor))).reshape(-1, size)
        points = steps.take((np.arange(part.size).reshape(part.shape) * parts + part).T, axis=0)
        points *= np.sqrt(shapes / gammas).T[:, :, None]
        points += self.centres.take(part.T, axis=0)
        return points

    def log_density(self, points: np.ndarray) -> np.ndarray:
        parts = self.log_parts(self.distances(points.reshape(-1, points.shape[-1])))
        top = parts.max(axis=0)
        parts -= top
        return (top + np.log(np.exp(parts, out=parts).sum(axis=0))).reshape(points.shape[:-1])

    def standardised(self, points: np.ndarray) -> np.ndarray:
        """Return the points in each part's own units, shaped (parts, parameters, points)."""
        offsets = self._inverses @ np.subtract(points.T, self.centres[0, :, None], order="C")
        offsets -= self._shifts
        return offsets.reshape(*self.centres.shape, -1)

    def distances(self, points: np.ndarray) -> np.ndarray:
        """Return squared distances from each centre, shaped (parts, points)."""
        offsets = self.standardised(points)
        return np.einsum("kdn,kdn->kn", offsets, offsets)

    def log_parts(self, distances: np.ndarray) -> np.ndarray:
        return self._log_heights + self._power * np.log(1 + distances / self._df)

    def with_net(self, centre: np.ndarray, factor: np.ndarray, df: float) -> "StudentMixture":
        return StudentMixture(
            np.append((1 - _NET_SHARE) * self.weights, _NET_SHARE),
            np.vstack([self.centres, centre]),
            np.vstack([self.factor, [_NET_WIDTH * factor]]),
            np.append(self.df, df),
        )

    def shares(self, distances: np.ndarray) -> np.ndarray:
        """Return the chance that each point came from each part."""
        parts = self.log_parts(distances)
        shares = np.exp(parts - parts.max(axis=0))
        return shares / shares.sum(axis=0)


def fit_one(points: np.ndarray, ess: float, guess: np.ndarray) -> StudentMixture:
    """Fit one Student t to points whose effective sample size is ``ess``.

    The smaller that is, the closer its factor stays to ``guess``, so it is never singular.
    """
    centre = np.median(points, axis=0)
    fit = StudentMixture(np.ones(1), centre[None], guess[None], np.array([4.0]))
    return _improved(fit, points, ess, guess)


def with_more_parts(one: StudentMixture, points: np.ndarray, ess: float) -> StudentMixture:
    """Split parts while that fits better than chance."""
    size = points.shape[1]
    by_chance = (size + 1) * (size + 2) / 2 / ess  # what one more part's free numbers would gain
    best, best_score = one, one.log_density(points).mean()
    while len(best.weights) < _MOST_PARTS and by_chance < 0.5:
        trial = _improved(_split(best, points), points, ess, one.factor[0])
        score = trial.log_density(points).mean()
        if not score > best_score + by_chance:
            break
        best, best_score = trial, score
    return best


def for_proposing(
    fit: StudentMixture, one: StudentMixture, points: np.ndarray, ess: float, values: np.ndarray
) -> StudentMixture:
    """Chains stick where the posterior outweighs the fit: lean that way, and add heavy tails."""
    if ess > points.shape[1] ** 2:  # with fewer, uneven weights would only add noise
        fit = _improved(fit, points, ess, one.factor[0], values)
    return fit.with_net(one.centres[0], one.factor[0], df=min(3.0, one.df[0] / 2))


def _improved(
    mixture: StudentMixture, points: np.ndarray, ess: float, guess: np.ndarray, values: Any = None
) -> StudentMixture:
    """Take a few steps of expectation-maximisation. ``values`` are the points' log densities."""
    count, size = points.shape
    # Work in units of the guess, where scales and correlations are tame.
    origin, to_units = mixture.centres[0], np.linalg.inv(guess)
    tame, log_lean = to_units.T @ (points - origin).T, np.zeros(count)
    for turn in range(_EM_STEPS):
        distances = mixture.distances(points)
        shares = mixture.shares(distances)
        if values is not None:  # the lean adds up, or each step would undo the one before
            # Rounded, since the last digits can depend on how the chains are grouped.
            excess = (values - mixture.log_density(points)).round(1)
            log_lean += np.minimum(excess - np.median(excess), STICKY) / 2
            lean = np.exp(np.minimum(log_lean, STICKY))
            shares *= lean / lean.mean()
        df = _best_df(distances, shares, size) if turn in (1, 4) else mixture.df[0]
        pull = shares * (df + size) / (df + distances) + 1e-12  # far points count for less
        pull /= pull.sum(axis=1, keepdims=True)
        centres = pull @ tame.T
        offsets = tame - centres[:, :, None]
        scatter = (offsets * pull[:, None]) @ offsets.transpose(0, 2, 1)

        weights = shares.sum(axis=1) + count / 100
        weights /= weights.sum()
        trust = (weights * ess / (weights * ess + size))[:, None, None]
        # One of several parts may be far narrower than the guess, which spans them all.
        doubt = (1 - trust) * (1 if len(weights) == 1 else scatter.clip(1e-24, 1))
        scatter = trust * scatter + (doubt + 1e-10 * scatter) * np.eye(size)
        factor = np.linalg.cholesky(scatter).transpose(0, 2, 1) @ guess
        centres = origin + centres @ guess
        mixture = StudentMixture(weights, centres, factor, np.full(len(factor), df))
    return mixture


def _best_df(distances: np.ndarray, shares: np.ndarray, size: int) -> float:
    some = slice(None, None, 1 + distances.size // 1000)
    distances, shares = distances[:, some], shares[:, some]

    def score(df: float) -> float:
        falls = np.vdot(shares, np.log(1 + distances / df)) / shares.shape[1]
        return _log_height(df, size) - (df + size) / 2 * falls

    return max(_DEGREES_OF_FREEDOM, key=score)


def _split(mixture: StudentMixture, points: np.ndarray) -> StudentMixture:
    """Cut the most lopsided part in two, across the direction of its skew."""
    offsets = mixture.standardised(points).clip(-4, 4)
    excess = (offsets**2).sum(axis=1) - points.shape[1] - 2
    skews = np.einsum("kdn,kn->kd", offsets, excess * mixture.shares(mixture.distances(points)))
    k = int(np.linalg.norm(skews, axis=1).argmax())
    direction = skews[k] / max(np.linalg.norm(skews[k]), 1e-300)
    step = direction @ mixture.factor[k]

    parts = [*range(len(skews)), k]
    weights, centres, factor = mixture.weights[parts], mixture.centres[parts], mixture.factor[parts]
    weights[[k, -1]] /= 2
    centres[[k, -1]] += np.outer([-0.7, 0.7], step)
    factor[[k, -1]] -= 0.3 * np.outer(direction, step)
    return StudentMixture(weights, centres, factor, mixture.df[parts])


def _log_height(df: float, size: int) -> float:
    """Return the log density of a standard Student t at its centre."""
    return math.lgamma((df + size) / 2) - math.lgamma(df / 2) - size / 2 * math.log(math.pi * df)
