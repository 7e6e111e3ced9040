"""Compare samplers by their smallest bulk ESS per CPU second, warm-up included.

pip install -e ".[benchmarks]"
OMP_NUM_THREADS=1 python -m benchmarks.samplers
"""

import argparse
import time
from statistics import median

import numpy as np

from benchmarks.contenders import CONTENDERS
from benchmarks.posteriors import POSTERIORS
from mhlab.diagnostics import ess

# Each peer is held against the mhlab that has the same kind of density: plain, vectorised, or with
# a gradient. emcee and a random walk reach no usable ESS on fifty parameters in this many steps.
SMALL = {
    "mhlab-plain": ["emcee-plain", "hand-written", "pymc-nuts"],
    "mhlab-vectorised": ["blackjax", "emcee-vectorised"],
}
MATCHES = {
    "line": SMALL,
    "temperature": SMALL,
    "logistic": {"mhlab-hamiltonian": ["blackjax-nuts"], "mhlab-plain": ["blackjax-nuts"]},
}


def measure(run, seed, reference):
    """Return CPU seconds, the smallest ESS, and the worst error of a mean in posterior sds."""
    began = time.process_time()
    draws = run(seed)
    seconds = time.process_time() - began
    error = np.abs(draws.mean(axis=(0, 1)) - reference.mean(axis=0)) / reference.std(axis=0)
    return seconds, min(ess(values) for values in np.moveaxis(draws, 2, 0)), error.max()


def compare(name, wanted, repeats):
    posterior = POSTERIORS[name]()
    pairs = [
        (ours, peer) for ours, peers in MATCHES[name].items() for peer in peers if peer in wanted
    ]
    runs = {each: CONTENDERS[each](posterior) for each in dict.fromkeys(sum(pairs, ()))}
    measures = {contender: [] for contender in runs}
    for seed in range(1, repeats + 1):  # in turns, so that a busy spell slows everyone
        for contender, run in runs.items():
            measures[contender].append(measure(run, seed, posterior.reference))
    speeds = {each: np.array([size / cpu for cpu, size, _ in measures[each]]) for each in runs}
    for ours, peer in pairs:
        ratios = speeds[ours] / speeds[peer]
        lead = f"{median(ratios):.3g} ({ratios.min():.3g}–{ratios.max():.3g})"
        error = max(error for each in (ours, peer) for *_, error in measures[each])
        row = f"{median(speeds[ours]):,.0f} | {median(speeds[peer]):,.0f} | {lead} | {error:.3f}"
        print(f"| {name} | {ours} | {peer} | {row} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--posteriors", nargs="+", choices=POSTERIORS, default=list(POSTERIORS))
    parser.add_argument("--samplers", nargs="+", choices=CONTENDERS, default=list(CONTENDERS))
    parser.add_argument("--repeats", type=int, default=3, help="the number of seeds")
    options = parser.parse_args()
    print("| Posterior | Ours | Peer | Our ESS/s | Peer's ESS/s | Lead | Worst mean, in sds |")
    print("|---|---|---|--:|--:|--:|--:|")
    for name in options.posteriors:
        compare(name, options.samplers, options.repeats)


if __name__ == "__main__":
    main()
