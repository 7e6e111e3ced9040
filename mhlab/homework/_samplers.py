"""Judge a student's sampler: whose work it is, where its randomness comes from, and its draws."""

import inspect
import sys
from collections.abc import Callable, Iterator
from types import FrameType
from typing import TypeVar

import numpy as np

from mhlab.homework._advice import advice
from mhlab.homework._values import pooled_draws
from mhlab.homework._verdicts import remarks

Returned = TypeVar("Returned")

# The modules that would do the student's work for them. Proposals and diagnostics are free to use.
_READY_MADE = ("mhlab.sampling", "mhlab.kernels", "mhlab.adaptation", "mhlab.exact._comparison")

_TIME_LIMIT = 100.0  # seconds, so that a check ends before the grader's usual 120 for a cell
_BRIEF_RUN = 50  # states; enough to see what a sampler calls, and whether it reseeds itself
_STANDARD_ERRORS = 5  # a right answer misses by more than this less than once in a million times

_RESEEDING_WARNING = (
    "Warning: your sampler reseeds itself, so it gives the same chain on every call. Remove the "
    "line that sets a seed, and draw every random number from the `rng` that is passed in. "
    "This costs no points, but several chains would be copies of each other, and would always "
    "seem to agree."
)
_OTHER_GENERATOR_WARNING = (
    "Warning: your sampler gave two different chains from the same seed. Draw every random number "
    "from the `rng` that is passed in: for example, write rng.random() in place of "
    "np.random.rand(). This warning does not affect the result of this check."
)


def require_own_work(function: Callable[..., Returned], *arguments: object) -> Returned:
    """Call the function and return its result, but fail if it uses one of mhlab's samplers.

    That means ``sample``, any kernel or ``exact.compare``, under whatever name. The call is
    watched and so is slow: give it little to do.
    """
    used: list[str] = []

    def watch(frame: FrameType, event: str, argument: object) -> None:
        if event == "call" and _is_ready_made(frame):
            function_or_class = frame.f_code.co_qualname.split(".")[0]
            used.append(function_or_class)

    earlier_profiler = sys.getprofile()
    sys.setprofile(watch)
    try:
        result = function(*arguments)
    finally:
        sys.setprofile(earlier_profiler)
    assert not used, (
        f"Your answer calls mhlab's `{used[0]}`, so it earns no points. The task is to write "
        "this part yourself. Replace that call with your own code."
    )
    return result


def _is_ready_made(frame: FrameType) -> bool:
    # Only a function's code has this flag. Importing a module runs its lines, but is not a use.
    is_function = bool(frame.f_code.co_flags & inspect.CO_OPTIMIZED)
    module = str(frame.f_globals.get("__name__"))
    return is_function and module.startswith(_READY_MADE)


def warn_if_reseeded(run: Callable[[np.random.Generator], object]) -> bool:
    """Add a warning to the verdict if ``run(rng)`` gives the same chain whatever ``rng`` is.

    The warning costs no points. Return whether it was given.
    """
    first = np.asarray(run(np.random.default_rng(1)))
    second = np.asarray(run(np.random.default_rng(2)))
    # Two chains that never move are equal too, but that is another mistake.
    moves = first.size > 0 and np.any(first != first[0])
    reseeded = bool(moves and np.array_equal(first, second))
    if reseeded:
        remarks.append(advice(_RESEEDING_WARNING, "starts"))
    return reseeded


def require_right_sampler(
    sampler: Callable[..., object],
    *,
    support: tuple[float, float] = (-np.inf, np.inf),
    seed: int,
    time_limit: float = _TIME_LIMIT,
) -> None:
    """Fail unless ``sampler(log_density, start, n, rng)`` is the student's own, and right.

    It is judged by :func:`mhlab.check_sampler`, with this ``support`` and ``seed``, and is
    warned if it reseeds itself. If it cannot be judged within ``time_limit`` seconds, the check
    is undecided: it earns no marks, and the grader flags the student's row.
    """
    # The checker takes a moment to import, and most checks do not need it.
    from mhlab.checking._samplers.trial.returned import holds_several_things
    from mhlab.homework._checker import require_pass

    start = _point_inside(support)

    def log_density(theta: float) -> float:
        return -0.5 * (theta - start) ** 2

    def run_briefly(rng: np.random.Generator) -> object:
        return sampler(log_density, start, _BRIEF_RUN, rng)

    chain = require_own_work(run_briefly, np.random.default_rng(seed))
    assert chain is not None, "Your sampler returned None. Add a `return` for the chain."
    is_chain_alone = not holds_several_things(chain) and not isinstance(chain, Iterator)
    assert is_chain_alone, (
        f"Your sampler returns a {type(chain).__name__}. Return only the chain, as a list or an "
        "array."
    )
    if not warn_if_reseeded(run_briefly):
        _warn_if_rng_is_ignored(run_briefly)
    require_pass(sampler, support, seed, time_limit)


def _warn_if_rng_is_ignored(run: Callable[[np.random.Generator], object]) -> None:
    first = run(np.random.default_rng(1))
    again = run(np.random.default_rng(1))
    if not np.array_equal(np.asarray(first, float), np.asarray(again, float), equal_nan=True):
        remarks.append(_OTHER_GENERATOR_WARNING)


def _point_inside(support: tuple[float, float]) -> float:
    """Return 1, or the nearest number to it that lies strictly inside the support."""
    low, high = support
    just_above_low = np.nextafter(low, high)
    just_below_high = np.nextafter(high, low)
    return float(np.clip(1.0, just_above_low, just_below_high))


def require_posterior(draws: object, name: str, mean: float, sd: float, ess: float) -> None:
    """Fail unless the draws have this mean and sd, within five Monte Carlo standard errors.

    Parameters
    ----------
    draws : array_like, Result, DataFrame or dict
        The draws of one quantity, or those of several by name.
    name : str
        What to call it in a message, and which one to take if there are several.
    mean, sd : float
        Its exact posterior mean and standard deviation.
    ess : float
        The effective sample size that sets the errors.
    """
    values = pooled_draws(draws, name)
    assert np.ptp(values) > 0, (
        f"The chain never moves in {name}: it stays at {values[0]:.4g}. Check that you update "
        "this parameter, and that its step is not zero or far too large."
    )
    allowed_error = _STANDARD_ERRORS / np.sqrt(ess)  # in posterior standard deviations

    high_or_low = "high" if values.mean() > mean else "low"
    assert abs(values.mean() - mean) < allowed_error * sd, (
        f"The mean of {name} is {values.mean():.4g}, which is too {high_or_low} to be Monte "
        "Carlo error. Check your log density and your acceptance rule, and that you removed the "
        "warm-up."
    )

    large_or_small = "large" if values.std() > sd else "small"
    assert abs(np.log(values.std() / sd)) < allowed_error, (
        f"The sd of {name} is {values.std():.3g}, which is too {large_or_small} to be Monte "
        "Carlo error. Check your log density and your acceptance rule, and that you removed the "
        "warm-up."
    )
