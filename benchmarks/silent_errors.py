"""Count the default kernel's runs on hard targets: right or wrong, against warned or silent.

OMP_NUM_THREADS=1 python -m benchmarks.silent_errors
"""

import argparse
import warnings
from collections import Counter

import numpy as np
from joblib import Parallel, delayed

import mhlab
from benchmarks.fresh_targets import FRESH
from benchmarks.hard_targets import FAMILIAR
from benchmarks.shapes import Target
from mhlab.diagnostics import ess

EXACT_DRAWS = 200_000
SHARES = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
KINDS = ("right, silent", "right, warned", "wrong, warned", "wrong, silent")
COLUMNS = (*KINDS, "good", "false alarms")  # right with an ESS over 1,000, and those warned of


def is_right(result: mhlab.Result, truth: np.ndarray) -> bool:
    """Is the share of draws below each exact quantile within five standard errors, or 0.005?

    A low ESS widens the error only as far as 400 would, since under that a run must be warned of.
    """
    for name, column in zip(result.names, truth.T, strict=True):
        for share, quantile in zip(SHARES, np.quantile(column, SHARES), strict=True):
            below = result[name] < quantile
            effective = max(ess(below, "mean"), 400) if np.ptp(1 * below) else below.size
            error = np.sqrt(share * (1 - share) * (1 / effective + 1 / EXACT_DRAWS))
            if abs(below.mean() - share) > max(5 * error, 0.005):
                return False
    return True


def outcomes(target: Target, seeds: range) -> Counter:
    truth, counts = target.exact(np.random.default_rng(0), EXACT_DRAWS), Counter()
    options = {"bounds": target.bounds, "vectorized": True, "progress": False}
    for seed in seeds:
        with warnings.catch_warnings(action="ignore"):
            result = mhlab.sample(target.log_density_rows, target.start, seed=seed, **options)
        right, warned = is_right(result, truth), bool(result.problems)
        counts[f"{'right' if right else 'wrong'}, {'warned' if warned else 'silent'}"] += 1
        counts["hidden"] += target.revealed and not right and not warned
        if right and min(ess(result).min(), ess(result, "tail").min()) > 1000:
            counts.update({"good": 1, "false alarms": warned})
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=901)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--only", default="", help="a part of the names of the targets to run")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    for title, targets in {"Familiar": FAMILIAR, "Fresh": FRESH}.items():
        print(f"\n| {title} target | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
        total = Counter()
        names = [name for name in targets if options.only in f"{title} {name}"]
        jobs = (delayed(outcomes)(targets[name], seeds) for name in names)
        for name, counts in zip(names, Parallel(-1, return_as="generator")(jobs), strict=True):
            total += counts
            label = name + " *" * (not targets[name].revealed)
            print(f"| {label} | {' | '.join(str(counts[kind]) for kind in COLUMNS)} |", flush=True)
        print(f"| All | {' | '.join(str(total[kind]) for kind in COLUMNS)} |")
        print(f"\nWrong and silent, though every mode had a start: {total['hidden']}")


if __name__ == "__main__":
    main()
