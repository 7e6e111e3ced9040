"""What a histogram shows is caught, and a classic mistake behind it is suggested."""

import functools
import itertools
import math
import random

import numpy as np
import pytest
from scipy import special, stats

from mhlab.checking import check_draws
from mhlab.checking._draws import measuring, shares
from tests.checking.draws.chains import (
    TARGETS,
    bell,
    far_modes,
    random_walk,
    redrawing,
    rippled,
    sticky,
)
from tests.checking.draws.test_draws import words


def draws_from(centres, weights, seed=0):
    return sticky(far_modes(centres, weights), 5000, 0, np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("centres", "wrong_shares"),
    [
        ([[0], [40]], [0.6, 0.4]),
        pytest.param([[0], [30], [100]], [0.29, 0.42, 0.29], marks=pytest.mark.slow),
        pytest.param([[0] * 10, [15] * 10], [0.6, 0.4], marks=pytest.mark.slow),
        pytest.param([[0] * 5, [0, 0, 0, 40, 0]], [0.6, 0.4], marks=pytest.mark.slow),
        pytest.param(
            [[0, 0, 0], [30, 0, 9], [9, 30, 0]], [0.45, 0.3, 0.25], marks=pytest.mark.slow
        ),
    ],
)
def test_wrong_weights_on_modes_that_lie_far_apart_fail(centres, wrong_shares):
    equal = np.full(len(centres), 1 / len(centres))
    log_density = far_modes(centres, equal).log_density
    assert check_draws(draws_from(centres, equal), log_density, seed=1).passed
    report = check_draws(draws_from(centres, wrong_shares), log_density, seed=1)
    assert report.verdict == "failed" and "the wrong weights" in words(report), report
    assert "<img" in report._repr_html_()


@pytest.mark.slow
def test_a_small_mode_with_half_its_weight_fails():
    log_density = far_modes([[0], [25]], [0.92, 0.08]).log_density
    draws = draws_from([[0], [25]], [0.96, 0.04])
    assert check_draws(draws, log_density, seed=1).verdict == "failed"


def two_close_humps(x):
    return math.exp(-0.5 * ((x + 1.2) / 0.6) ** 2) + 2 * math.exp(-0.5 * ((x - 1.5) / 0.2) ** 2)


@pytest.mark.slow
@pytest.mark.parametrize(("retuned", "verdict"), [(True, "failed"), (False, "passed")])
def test_a_step_that_is_retuned_for_ever_gives_the_wrong_weights(retuned, verdict):
    rng, x, width, moves, chain = random.Random(1), 0.0, 3.0, 0, []
    for step in range(1, 1_000_001):
        candidate = x + rng.uniform(-width, width)
        if rng.random() < two_close_humps(candidate) / two_close_humps(x):
            x, moves = candidate, moves + 1
        if retuned and step % 100 == 0:
            if moves > 60:
                width *= 1.1
            elif moves < 40:
                width /= 1.1
            moves = 0
        chain.append(x)
    report = check_draws(chain[1000:], lambda x: math.log(two_close_humps(x) + 1e-300), seed=1)
    assert report.verdict == verdict, report
    assert ("stop the tuning" in words(report)) == retuned


def test_a_mode_that_was_visited_twice_is_neither_passed_nor_failed():
    draws = np.random.default_rng(0).normal(size=8000)
    draws[3000:3040] += 30
    draws[6000:6040] += 30
    report = check_draws(draws, lambda x: np.logaddexp(bell(x), bell(x - 30)), seed=1)
    assert (report.verdict, report.cause) == ("cannot tell", "the chain seldom visits one region")


@pytest.mark.parametrize("others", [0, pytest.param(4, marks=pytest.mark.slow)])
def test_a_dent_beside_a_bound_fails_and_redrawing_is_suggested(others):
    rng = np.random.default_rng(0)
    dented = random_walk(rippled, 0.3, 90_000, redrawing(0.1, 0, 1, rng), rng)
    right = random_walk(rippled, 0.3, 90_000, lambda x, z: x + 0.1 * z, rng)
    beside = rng.normal(size=(90_000, others))

    def log_density(x):
        return rippled(x[0]) + bell(x[1:]) if others else rippled(x)

    assert check_draws(np.c_[right, beside], log_density, seed=1).passed
    report = check_draws(np.c_[dented, beside], log_density, seed=1)
    assert report.verdict == "failed" and "whenever x0 falls outside" in words(report), report


def log_gamma(x):
    return 2 * math.log(x) - x if x > 0 else -math.inf


def log_beta(p):
    return 2 * math.log(p) + 3 * math.log1p(-p) if 0 < p < 1 else -math.inf


@pytest.mark.parametrize(
    ("drawn_from", "log_density", "suggestion"),
    [
        (stats.gamma(2), log_gamma, "on the log scale of x, and leaves out"),
        pytest.param(stats.gamma(1), log_gamma, "upside down", marks=pytest.mark.slow),
        (stats.beta(2, 3), log_beta, "on the logit scale"),
        (stats.norm(0, 0.5**0.5), bell, "the square of your density"),
        pytest.param(
            stats.norm(0, 2**0.5), bell, "the square root of your density", marks=pytest.mark.slow
        ),
        (stats.norm(0.5), bell, None),
    ],
)
def test_a_mistake_is_suggested_only_if_it_explains_the_draws(drawn_from, log_density, suggestion):
    report = check_draws(drawn_from.rvs(4000, random_state=0), log_density, seed=1)
    assert report.verdict == "failed"
    assert ("possible cause" in words(report)) == (suggestion is not None), report
    assert (suggestion or "") in words(report), report


def test_clipping_and_storing_only_accepted_moves_are_suggested():
    rng = np.random.default_rng(0)

    def decay(x):
        return -x if x >= 0 else -math.inf

    clipped = random_walk(decay, 1.0, 5000, lambda x, z: max(x + z, 0.0), rng)
    assert "are exactly 0" in words(check_draws(clipped, decay, seed=1))
    moves = random_walk(decay, 1.0, 15_000, lambda x, z: x + 2 * z, rng, store_rejections=False)
    assert "stores only accepted moves" in words(check_draws(moves, decay, seed=1))


@pytest.mark.parametrize(
    ("centre", "rounded"),
    [
        pytest.param(6e15, float, marks=pytest.mark.slow),
        pytest.param(2e17, float, marks=pytest.mark.slow),
        (2e30, float),
        (2e10, np.float32),
        (2e10, lambda mass: float(f"{mass:.6g}")),
    ],
)
def test_large_numbers_are_not_counts(centre, rounded):
    draws = np.random.default_rng(1).normal(centre, centre / 100, 1000)
    draws = np.array([rounded(mass) for mass in draws])

    def log_density(mass):
        return bell((mass - centre) / (centre / 100))

    assert check_draws(draws, log_density, seed=1).passed
    assert check_draws(draws * 1.01, log_density, seed=1).cause == "x is too high"


def test_a_count_in_the_billions_is_still_a_count():
    def log_density(k):
        return k * math.log(4e9) - special.gammaln(k + 1) if k % 1 == 0 else -math.inf

    report = check_draws(np.random.default_rng(0).poisson(4e9, 1000) * 1.0, log_density, seed=1)
    assert report.passed and "taken as discrete" in words(report)


@pytest.mark.parametrize("values", [(-1, 1), pytest.param((0, 1), marks=pytest.mark.slow)])
def test_spins_and_switches_need_no_guard(values):
    def energy(s, coupling=0.6):
        return coupling * (s[0] * s[1] + s[1] * s[2]) + 0.2 * s[0]

    states = np.array(list(itertools.product(values, repeat=3)))
    for coupling, verdict in [(0.6, "passed"), (0.0, "failed")]:
        chances = special.softmax([energy(state, coupling) for state in states])
        draws = states[np.random.default_rng(1).choice(8, 3000, p=chances)]
        report = check_draws(draws, energy, seed=1)
        assert report.verdict == verdict and "no other value was tried" in words(report), report


def test_two_states_fail_if_the_density_names_a_third():
    rng = np.random.default_rng(0)
    report = check_draws(rng.choice([-1, 1], 2000), lambda s: 0 if abs(s) <= 1 else -np.inf, seed=1)
    assert report.cause == "the chain skips states"
    capped = rng.random(2000) < 0.75
    assert check_draws(capped, TARGETS["Poisson"].log_density, seed=1).verdict == "failed"


def test_a_dent_that_only_the_test_at_the_bounds_can_see_is_reported(monkeypatch):
    """The other tests are given limits that nothing can reach."""
    for module in (measuring, shares):
        monkeypatch.setattr(module, "_FALSE_ALARM_RATE", 1e-40)
    rng = np.random.default_rng(0)
    dented = random_walk(rippled, 0.3, 30_000, redrawing(0.1, 0, 1, rng), rng)
    report = check_draws(dented, rippled, seed=1)
    assert report.verdict == "failed" and "lie close to a bound" in words(report), report
    assert "whenever x falls outside" in words(report)

    right = random_walk(rippled, 0.3, 30_000, lambda x, z: x + 0.1 * z, rng)
    assert check_draws(right, rippled, seed=1).verdict != "failed"


def test_a_forced_step_at_the_bound_of_a_count_is_suggested():
    def propose(k, z):
        return k + 1 if k == 0 or z > 0 else k - 1

    def log_density(k):
        return stats.poisson.logpmf(range(40), 2)[k] if k >= 0 else -math.inf

    log_density = functools.cache(log_density)
    draws = random_walk(log_density, 2, 20_000, propose, np.random.default_rng(0))
    text = words(check_draws(draws, log_density, seed=1))
    assert "always steps away from a bound" in text and "more than one peak" not in text, text


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 6))
def test_a_short_chain_that_redraws_at_a_bound_does_not_pass(seed):
    generator = random.Random(seed)
    chain = [0.3]
    for _ in range(10_000):
        candidate = generator.gauss(chain[-1], 0.1)
        while not 0 < candidate < 1:
            candidate = generator.gauss(chain[-1], 0.1)
        accepted = generator.random() < np.exp(rippled(candidate) - rippled(chain[-1]))
        chain.append(candidate if accepted else chain[-1])
    report = check_draws(chain[1:], rippled, seed=1)
    assert not report.passed, report
    assert "bound" in words(report), report


def test_redrawing_is_found_when_the_steps_are_short_and_the_tail_is_long():
    """Most of such a chain's Monte Carlo error lies in the tail, far from the dent."""

    def exponential(x):
        return -x if x > 0 else -np.inf

    rng = np.random.default_rng(0)
    dented = random_walk(exponential, 1.0, 20_000, redrawing(0.3, 0, np.inf, rng), rng)
    report = check_draws(dented, exponential, seed=1)
    assert report.verdict == "failed", report
    assert "draws a new candidate" in words(report), report
