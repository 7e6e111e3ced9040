"""The verdict: do runs that start from exact draws stay so distributed?"""

from collections import defaultdict

import numpy as np
from scipy import stats

from mhlab.checking._samplers import betting, causes, rules
from mhlab.checking._samplers.pilot import Design
from mhlab.checking._samplers.runner import Fault, Run, Runner
from mhlab.checking._samplers.targets import Target

# A run's cost is states asked for plus calls of the density. Unlike seconds, it repeats.
BUDGET = 280_000
SECONDS = 8.0  # enough for the budget, unless the sampler is slow


class Trial:
    """Gathers runs, and raises a Fault as soon as they prove the sampler wrong."""

    def __init__(self, runner: Runner, design: Design) -> None:
        self.runner, self.design = runner, design
        self.runs: dict[Target, list[Run]] = defaultdict(list)
        self.notes: list[str] = []
        table = (design.slack, len(design.targets.bell.views))
        self._on_target = {t: betting.gamblers_on_runs(*table) for t in design.targets.all}
        self._on_all = betting.gamblers_on_runs(*table)
        self._on_constant = betting.Gamblers(np.array([-1.0]), np.array([1.0]))
        self._fortune = 1.0  # the gamblers' average, after the last round
        self._cost_before = runner.cost
        self._excursions = np.zeros(2, dtype=int)
        self._out_of_time = False

    def hold(self) -> None:
        if self.design.seeds_itself:
            self._test_long_runs()
        else:
            self._test_short_runs()
        few_runs = sum(map(len, self.runs.values())) < 300 and not self.design.seeds_itself
        if few_runs or self._out_of_time:
            self.notes.append(
                "The sampler is slow, so it was given fewer runs than usual and a slight fault "
                "could be missed."
            )
        rules.refuse_confined(self.design.targets.bell, sum(self.runs.values(), []))

    @property
    def _progress(self) -> float:
        return (self.runner.cost - self._cost_before) / BUDGET

    @property
    def _allowance(self) -> float:
        """How many times the budget and the seconds may be spent: more, as evidence grows."""
        return 4 if self._fortune > 10 else 2.5 if self._fortune > 1 else 1

    @property
    def _most_suspect(self) -> Target:
        return max(self._on_target, key=lambda target: self._on_target[target].log_fortune)

    def _test_short_runs(self) -> None:
        """Look everywhere at first, then mostly where evidence builds up, and longer if it does."""
        count, done = 2, 0.0
        while True:
            before = done
            self._play_round(count, extra=0 if done < 0.3 else 6 * count)
            # The clock sets the pace only for a plainly slow sampler, or a seed would not repeat.
            spent = self.runner.seconds / SECONDS
            done = spent if spent > 0.2 + 2 * self._progress else self._progress
            if max(self._progress, spent) > self._allowance:
                self._out_of_time = self._progress <= self._allowance
                return
            if done - before < 0.03:
                count = min(2 * count, 32)

    def _play_round(self, count: int, extra: int) -> None:
        targets = self.design.targets
        batches = {target: self._play(target, count) for target in targets.all}
        # A chain that freezes stays exact, so compare twins that differ only by a constant.
        if targets.tiny:
            pairs = zip(batches[targets.bell], batches[targets.tiny], strict=True)
            self._on_constant.play(
                np.array([[rules.has_moved(a) - rules.has_moved(b)] for a, b in pairs], float)
            )
        if extra:
            self._play(self._most_suspect, extra)
        tables = [*self._on_target.values(), self._on_all, self._on_constant]
        self._fortune = betting.average_fortune(tables)
        if self._fortune >= betting.WINNING_FORTUNE:
            suspect = self._most_suspect
            drift = max(self._on_target[suspect].log_fortune, self._on_all.log_fortune)
            if targets.tiny and self._on_constant.log_fortune > drift:
                raise Fault(_FROZEN, target=targets.tiny)
            raise Fault(_drifted(suspect), target=suspect)
        for target in targets.all:
            rules.refuse_piles(target, self.runs[target])

    def _play(self, target: Target, count: int) -> list[Run]:
        runs = self._gather(target, count, self.design.n)
        scores = betting.score_runs(target, runs)
        self._on_target[target].play(scores)
        self._on_all.play(scores)
        return runs

    def _gather(self, target: Target, count: int, n: int) -> list[Run]:
        # The twins are bet on in pairs, so the clock must not decide which of their runs count.
        twin = target in (self.design.targets.bell, self.design.targets.tiny)
        until = np.inf if twin and not self.design.seeds_itself else SECONDS * self._allowance
        runs = self.runner.runs(target, count, n, until)
        self.runs[target] += runs
        states = np.concatenate([run.states for run in runs])
        if (impossible := states[target.impossible(states)]).size:
            low, high = target.quantiles([1e-4, 1 - 1e-4])
            raise Fault(
                f"On the {target.name} target the chain reached {impossible[0]:.4g}, which no "
                f"exact draw would: nearly all lie between {low:.4g} and {high:.4g}.",
                target=target,
            )
        self._excursions += rules.count_excursions([run.of_first_parameter() for run in runs])
        returns, repeated = self._excursions
        # Each state of such a chain can be an exact draw, one step from the start, yet it never
        # explores. A chain that retraces its steps for a good reason revisits other states too.
        if returns >= 40 and repeated == 0:
            detail = "The chain leaves its start and then returns to that very value, many times."
            raise Fault(detail, causes.NEVER_UPDATED, target)
        return runs

    def _test_long_runs(self) -> None:
        """If every run has the same random numbers, only stretches of one run are unrelated."""
        runner, targets = self.runner, self.design.targets
        cost, seconds = runner.cost, runner.seconds
        short = {target: self._gather(target, 20, self.design.n) for target in targets.all}
        moved = {target: sum(map(rules.has_moved, runs)) for target, runs in short.items()}
        if targets.tiny and moved[targets.bell] >= 18 and moved[targets.tiny] == 0:
            raise Fault(_FROZEN, target=targets.tiny)
        asked = self.design.n * sum(map(len, short.values()))
        in_budget = BUDGET / (runner.cost - cost)
        in_time = (SECONDS - runner.seconds) / (runner.seconds - seconds + 1e-9)
        self._out_of_time = in_time < in_budget
        n = max(self.design.n, int(min(in_budget, in_time) * asked / len(targets.all)))
        heights = []
        for target in targets.all:
            (run,) = self._gather(target, 1, n)
            if _long_run_is_off(target, run.states):
                raise Fault(_drifted(target), target=target)
            log_density = target.log_density_function()
            for each in self.runs[target]:
                heights.append(np.diff([log_density(state) for state in each.states.tolist()]))
        rises = np.concatenate(heights)
        if np.unique(rises[rises > 0]).size >= 100 and not np.any(rises < 0):
            raise Fault("The chain climbs but never descends.", target=targets.bell)


_FROZEN = "The chain moves on one target, but freezes when 5000 is taken off its log density."


def _drifted(target: Target) -> str:
    return (
        f"Runs that began as exact draws from the {target.name} target did not stay so "
        "distributed, by more than chance can explain."
    )


def _long_run_is_off(target: Target, states: np.ndarray) -> bool:
    """A cautious t test on the means of 40 stretches, made only if the chain mixes within each."""
    pieces = 400
    if len(states) < 4 * pieces:
        return False
    kept = states[: len(states) - len(states) % pieces]
    waves = betting.features(target, kept).reshape(len(kept), len(target.views), -1)[..., :4]
    means = waves.reshape(pieces, len(kept) // pieces, -1).mean(axis=1)
    centred = means - means.mean(axis=0)
    memory = (centred[1:] * centred[:-1]).sum(axis=0) / (centred**2).sum(axis=0)
    if not np.all(memory < 0.5):
        return False
    stretches = means.reshape(40, pieces // 40, -1).mean(axis=1)
    return bool(np.any(stats.ttest_1samp(stretches, 0.0).pvalue < 1e-6))
