"""Samplers that must fail, with words from the cause that each should be given."""

import math

import numpy as np

from tests.checking.samplers import parts as s
from tests.checking.samplers.parts import (
    NEGATIVE,
    ONE_TO_SIX,
    POSITIVE,
    UNIT,
    Case,
    chain,
    random_walk,
)


def with_mistake(mistake, sd=1.0):
    """A random walk with one slip in its bookkeeping."""

    def sampler(log_density, start, n, rng):
        x, height, states = start, log_density(start), []
        fixed = -rng.exponential()
        while len(states) < n:
            y = x + sd * rng.standard_normal()
            new_height = log_density(y)
            threshold = fixed if mistake == "one uniform" else -rng.exponential()
            accepted = threshold < new_height - height
            if mistake == "never updates":
                states.append(y if accepted else x)
                continue
            if accepted:
                x = y
            if mistake == "density of proposal" or (accepted and mistake != "density of start"):
                height = new_height
            if mistake == "stores proposals":
                states.append(y)
            elif mistake == "gaps outside" and new_height == -math.inf:
                states.append(0.0)
            elif accepted or mistake != "accepted only":
                states.append(0.0 if mistake == "gaps" and not accepted else x)
        return states

    return sampler


def divides(transform):
    def sampler(log_density, start, n, rng):
        x, states = start, []
        for _ in range(n):
            y = x + rng.standard_normal()
            if rng.random() < transform(log_density(y)) / transform(log_density(x)):
                x = y
            states.append(x)
        return states

    return sampler


def redraws_until_positive_density(log_density, start, n, rng):
    def propose(x, rng):
        while log_density(y := x + rng.standard_normal()) == -math.inf:
            pass
        return y, 0.0

    return chain(propose)(log_density, start, n, rng)


def with_rule(accept, sd=1.0):
    return chain(s.normal_step(sd), accept)


def without_repeats(states):
    return list(dict.fromkeys(states))


def chapter_nine(hastings=1, **fixes):
    return chain(s.redrawn_step(ONE_TO_SIX, 1.0, **fixes), hastings=hastings)


BOTH = "a lopsided step and redrawing"
WRONG = {
    "drift and redrawing": Case(chapter_nine(0), ONE_TO_SIX, BOTH),
    "drift alone": Case(chain(s.normal_step(drift=1.0), hastings=0), ONE_TO_SIX, "lopsided step,"),
    "redrawing alone": Case(
        chain(s.redrawn_step(ONE_TO_SIX), hastings=0), ONE_TO_SIX, "bound, with no"
    ),
    "only the drift repaired": Case(chapter_nine(fix_redraw=False), ONE_TO_SIX, "bound, with no"),
    "only the redrawing repaired": Case(
        chapter_nine(fix_drift=False), ONE_TO_SIX, "lopsided step,"
    ),
    "both repairs upside down": Case(chapter_nine(-1), ONE_TO_SIX, "upside down"),
    "redrawing at zero": Case(
        chain(s.redrawn_step(POSITIVE), hastings=0), POSITIVE, "bound, with no"
    ),
    "redrawing at zero density": Case(redraws_until_positive_density, expected="bound, with no"),
    "slightly lopsided": Case(chain(s.uniform_step(-0.95, 1.05)), expected="lopsided"),
    "tiny and lopsided": Case(chain(s.normal_step(1e-3, 2e-4), hastings=0), expected="lopsided"),
    "drift upside down": Case(chain(s.normal_step(drift=0.4), hastings=-1), expected="upside down"),
    "independence uncorrected": Case(
        chain(s.independent_normal(0, 3), hastings=0), expected="Hastings term is missing"
    ),
    "independence upside down": Case(
        chain(s.independent_normal(0, 3), hastings=-1), expected="upside down"
    ),
    "gamma uncorrected": Case(
        chain(s.gamma_step(), hastings=0), POSITIVE, "Hastings term is missing"
    ),
    "gamma upside down": Case(chain(s.gamma_step(), hastings=-1), POSITIVE, "upside down"),
    "no Jacobian": Case(chain(s.log_step(), hastings=0), POSITIVE, "Jacobian is missing"),
    "no Jacobian, negative": Case(chain(s.log_step(), hastings=0), NEGATIVE, "Jacobian is missing"),
    "no logit Jacobian": Case(chain(s.logit_step, hastings=0), UNIT, "Jacobian is missing"),
    "Jacobian's sign": Case(chain(s.log_step(), hastings=-1), POSITIVE, "Jacobian is upside down"),
    "Jacobian twice": Case(chain(s.log_step(), hastings=2), POSITIVE, "Jacobian is counted twice"),
    "clipping": Case(chain(s.clipped_step(1, 6)), ONE_TO_SIX, "clipped"),
    "clipping just above zero": Case(chain(s.clipped_step(1e-9, math.inf)), POSITIVE, "clipped"),
    "accepted only, until n": Case(with_mistake("accepted only"), expected="only accepted"),
    "accepted only, of n": Case(
        s.returning(random_walk, without_repeats), expected="only accepted"
    ),
    "stores proposals": Case(with_mistake("stores proposals"), expected="candidates are stored"),
    "zeros for rejections": Case(with_mistake("gaps"), expected="does not repeat"),
    "zeros for impossible candidates": Case(
        with_mistake("gaps outside", 0.3), POSITIVE, "does not repeat"
    ),
    "never updates the state": Case(with_mistake("never updates"), expected="back to its start"),
    "density of the start": Case(with_mistake("density of start"), expected="stale"),
    "density of the last proposal": Case(with_mistake("density of proposal"), expected="stale"),
    "stale, with huge steps": Case(with_mistake("density of start", 1e3), expected="stale"),
    "one uniform for the run": Case(with_mistake("one uniform"), expected="reused"),
    "uniform against log": Case(with_rule(lambda r, rng: rng.random() < r), expected="log ratio"),
    "reversed": Case(with_rule(lambda r, rng: -rng.exponential() > r), expected="reversed"),
    "uphill only": Case(with_rule(lambda r, rng: r > 0), expected="uphill"),
    "uphill only, tiny steps": Case(with_rule(lambda r, rng: r > 0, 1e-3), expected="uphill"),
    "always accepts": Case(with_rule(lambda r, rng: True), expected="every candidate"),
    "always accepts, tiny steps": Case(
        with_rule(lambda r, rng: True, 1e-3), expected="every candidate"
    ),
    "never accepts": Case(with_rule(lambda r, rng: False), expected="never moves"),
    "underflow to NaN": Case(divides(np.exp), expected="underflow"),
    "underflow to an error": Case(divides(math.exp), expected="underflow"),
    "logs divided": Case(divides(float), expected="divided"),
    "sign": Case(s.seeing(random_walk, lambda height: -height), expected="wrong sign"),
    "tempered": Case(s.seeing(random_walk, lambda height: 0.8 * height), expected="constant"),
    "starts at zero": Case(
        s.starting_at(random_walk, lambda rng: 0.0), expected="start is ignored"
    ),
    "starts anywhere": Case(
        s.starting_at(random_walk, lambda rng: rng.uniform(1, 6)), ONE_TO_SIX, "start is ignored"
    ),
    "integer storage": Case(
        s.returning(random_walk, lambda c: np.array(c, int)), expected="rounded"
    ),
    "one decimal": Case(s.returning(random_walk, lambda c: np.round(c, 1)), expected="rounded"),
    "Langevin uncorrected": Case(s.langevin(corrected=False)),
    "slice, centred and fixed": Case(s.slice_sampler(3.0, centred=True, step_out=False)),
    "own seed and lopsided": Case(
        s.with_own_seed(chain(s.normal_step(drift=0.3), hastings=0)), expected="lopsided"
    ),
    "own seed and uphill": Case(
        s.with_own_seed(with_rule(lambda r, rng: r > 0)), expected="uphill"
    ),
    "own seed and underflow": Case(s.with_own_seed(divides(np.exp)), expected="underflow"),
}
