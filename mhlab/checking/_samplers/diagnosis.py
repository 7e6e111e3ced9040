"""Name the cause of a failure. Nothing here can turn it into a pass."""

from contextlib import suppress

import numpy as np
from scipy import stats

from mhlab.checking._samplers import betting, causes
from mhlab.checking._samplers.acceptance import Moves, blame_acceptance
from mhlab.checking._samplers.components import blame_components
from mhlab.checking._samplers.hastings import blame_proposal
from mhlab.checking._samplers.pilot import Design
from mhlab.checking._samplers.runner import Fault, Run, Runner
from mhlab.checking._samplers.targets import Target
from mhlab.checking._samplers.trial import SECONDS

_LONG_RUNS, _LONG_RUNS_COST = 30, 300_000


def diagnose(runner: Runner, design: Design, fault: Fault) -> causes.Cause:
    """Run the sampler some more, and watch where it evaluates the density and what it keeps."""
    targets, n = design.targets, design.n
    # A wrong sampler may also break on these runs, which leaves us knowing no more than before.
    with suppress(Fault):
        if fault.cause is None:
            return _investigate(runner, design, fault.target or targets.bell)
        if (
            targets.tiny
            and fault.target == targets.tiny
            and fault.cause in (causes.RAISES, causes.ENDLESS)
        ):
            runner.runs(targets.bell, 20, n, until=runner.seconds + 0.2)
            return causes.UNDERFLOW
        if fault.cause == causes.WRONG_SHAPE:
            runs = runner.runs(targets.bell, 20, 4000, until=runner.seconds + 0.2)
            if len({run.states.size for run in runs}) > 2 and _drops_rejections(_first(runs)):
                return causes.ACCEPTED_ONLY
    return fault.cause or causes.UNKNOWN


def _investigate(runner: Runner, design: Design, failed: Target) -> causes.Cause:
    targets, n = design.targets, design.n

    def watch(target: Target, count: int) -> list[Run]:
        if design.seeds_itself:
            # Short runs would all show the same few random numbers.
            length = int(min(count * n, 0.15 * runner.cost / runner.seconds))
            return runner.runs(target, 5, n) + runner.runs(target, 1, max(n, length))
        return runner.runs(target, count, n, until=runner.seconds + 1)

    def blame_decisions(failed: Target, rough: list[Run]) -> causes.Cause | None:
        if runner.size > 1:
            return blame_components(targets.bell, smooth, failed, rough)
        return blame_acceptance(Moves.seen_in(targets.bell, smooth, n)) or blame_proposal(
            runner, targets.bell, failed, Moves.seen_in(failed, rough, n), rough
        )

    smooth = watch(targets.bell, 250)
    if failed == targets.tiny:
        rough, failed = watch(targets.tiny, 40), targets.bell
        usual, broken = _share_repeated(smooth), any(np.isnan(run.states).any() for run in rough)
        if broken or abs(_share_repeated(rough) - usual) > 0.5 * min(usual, 1 - usual):
            moves = runner.size == 1 and Moves.seen_in(failed, smooth, n)
            return (moves and blame_acceptance(moves)) or causes.UNDERFLOW
    rough = watch(failed, 150)
    return (
        _blame_values(failed, _first(rough), _first(smooth))
        or _blame_storage(runner, targets.bell, _first(smooth), _first(rough), n)
        or blame_decisions(failed, rough)
        or (causes.HIDDEN_STATE if _settles(runner, failed, rough, n) else causes.UNKNOWN)
    )


def _first(runs: list[Run]) -> list[Run]:
    return [run.of_first_parameter() for run in runs]


def _settles(runner: Runner, target: Target, short: list[Run], n: int) -> bool:
    """Is the fault that short runs show absent from the later part of long ones?"""
    cost = np.mean([n + run.calls for run in short])
    length = n * max(16, int(_LONG_RUNS_COST / _LONG_RUNS / cost))
    runs = runner.runs(target, _LONG_RUNS, length, until=runner.seconds + SECONDS)
    late = [run.states[len(run.states) // 4 :] for run in runs]
    if len(late) < 10 or any(target.impossible(states).any() or not states.size for states in late):
        return False
    means = np.array([betting.features(target, states).mean(axis=0) for states in late])
    # Runs that each stay in their own corner average well, but have not settled.
    mixed = np.median(means.std(axis=0) / np.tile(betting.FEATURES.std(axis=0), len(target.views)))
    return mixed < 0.35 and stats.ttest_1samp(means, 0).pvalue.min() > 0.003 / means.shape[1]


def _share_repeated(runs: list[Run]) -> float:
    return float(np.mean(np.concatenate([np.diff(run.states, axis=0) == 0 for run in runs])))


def _blame_values(target: Target, rough: list[Run], smooth: list[Run]) -> causes.Cause | None:
    """Faults that show in the values themselves."""
    runs = rough + smooth
    later = np.concatenate([run.states[1:] for run in runs])
    if np.isnan(later).mean() > 0.2:
        return causes.NOT_A_NUMBER
    if all(run.one_array for run in runs) and any(run.states[-1] != run.start for run in runs):
        return causes.ONE_ARRAY
    if later.size and all(np.all(run.states == run.states[:1]) for run in runs):
        return causes.NEVER_MOVES
    if not any(run.calls for run in runs):
        return causes.DENSITY_UNUSED
    if np.unique(later).size > 2 and np.mean(np.abs(later - later.round(3)) < 1e-12) > 0.99:
        return causes.ROUNDED
    watched = [run for run in runs if run.evaluated and run.states.size]
    if len(watched) > len(runs) / 2 and not any(
        np.isclose(run.evaluated + [run.states[0]], run.start, rtol=1e-9, atol=0).any()
        for run in watched
    ):
        # A sampler that works on a grid has no use for the start, and begins somewhere new.
        first = np.array([run.states[0] for run in watched])
        if np.median([run.calls / run.states.size for run in watched]) < 3 or np.ptp(first) == 0:
            return causes.IGNORES_START

    # A value that many independent runs share is a bound that they were moved to, or a filler.
    once_a_run = np.concatenate([np.unique(run.states) for run in rough])
    values, counts = np.unique(once_a_run, return_counts=True)
    if counts.size and counts.max() >= max(4, len(rough) / 10):
        pile = values[counts.argmax()]
        states = np.concatenate([run.states for run in rough])
        proposed = any(pile in run.evaluated for run in rough)
        # A chain that goes on as if the value had not been there was never at it.
        before, middle, after = states[:-2], states[1:-1], states[2:]
        if not proposed and np.any((middle == pile) & (before == after) & (after != pile)):
            return causes.GAPS
        if pile in (states.min(), states.max()) and (proposed or np.mean(later == pile) < 0.2):
            return causes.CLIPPING
        if not proposed and pile == 0:
            return causes.GAPS
    return None


def _drops_rejections(runs: list[Run]) -> bool:
    """No state repeats, though some proposals went unused, and each state was a proposal."""
    states = sum(run.states.size for run in runs)
    unused = sum(len(set(run.evaluated) - {run.start, *run.states.tolist()}) for run in runs)
    unseen = sum(len(set(run.states.tolist()) - {run.start, *run.evaluated}) for run in runs)
    repeats = sum(np.sum(np.diff(run.states) == 0) for run in runs)
    return unused > max(0.02 * states, 2 * len(runs)) and unseen == 0 and repeats == 0


def _blame_storage(
    runner: Runner, bell: Target, smooth: list[Run], rough: list[Run], n: int
) -> causes.Cause | None:
    """Faults that leave a chain with no repeated states."""
    runs = smooth + rough
    if _share_repeated(runs) > 0:
        return None
    if _drops_rejections(runs):
        # A slice sampler also discards points, but not by the Metropolis rule.
        if len({run.states.size for run in runs}) > 2:
            return causes.ACCEPTED_ONLY
        moves = runner.size == 1 and Moves.seen_in(bell, smooth, n, one_per_step=False)
        return causes.ACCEPTED_ONLY if moves and moves.follow_a_right_rule() else None
    if any(len(set(run.evaluated) - {run.start, *run.states.tolist()}) > 1 for run in runs):
        return None
    if all(run.in_place for run in runs):
        return causes.ALIASED
    # Every proposal is stored. Give the chain a narrow peak: is anything holding it there?
    step = np.nanmedian(np.abs(np.concatenate([np.diff(run.states) for run in runs])))
    low, high = bell.support

    def peak(point: np.ndarray) -> np.ndarray:
        x = np.asarray(point)
        height = np.where((low <= x) & (x <= high), -1e3 * np.abs(x - bell.origin) / step, -np.inf)
        return height.sum() if runner.size > 1 else height[()]

    top = [bell.origin] * runner.size if runner.size > 1 else bell.origin
    states = runner.run(bell, top, max(n, 400), peak).of_first_parameter().states
    ranks = states.argsort().argsort()
    wanders = np.corrcoef(ranks[1:], ranks[:-1])[0, 1] > 0.3
    return causes.ALWAYS_ACCEPTS if wanders else causes.STORES_PROPOSALS
