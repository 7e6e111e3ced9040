"""No false alarm, no miss, and no wrong cause."""

import pytest

from mhlab.checking import check_sampler
from mhlab.checking._samplers import trial
from tests.checking.samplers import held_out, several
from tests.checking.samplers.right_samplers import RIGHT
from tests.checking.samplers.wrong_samplers import WRONG

# A pass costs the most, so the rest of the held-out samplers are left to the benchmark.
HARD_TO_PASS = ("Hamiltonian", "narrow slice", "uniform independence", "seeds only its steps")
# These once slipped through, or were given a wrong cause.
HARD_TO_CATCH = (
    "wide independence",
    "huge steps, accepted only",
    "huge steps, never updates",
    "sometimes accepts anyway",
    "one step for the run",
    "own seed, redrawing",
)
MUST_PASS = RIGHT | {name: held_out.RIGHT[name] for name in HARD_TO_PASS}
MUST_FAIL = WRONG | {name: held_out.WRONG[name] for name in HARD_TO_CATCH}


@pytest.mark.parametrize("name", MUST_PASS)
def test_right_sampler_passes(name):
    sampler, support, note = MUST_PASS[name]
    report = check_sampler(sampler, support=support, seed=0)
    assert report.passed, report
    assert report.cause is None
    if note:
        assert note in " ".join(report.notes)


@pytest.mark.parametrize("name", MUST_FAIL)
def test_wrong_sampler_fails_with_its_cause(name):
    sampler, support, cause = MUST_FAIL[name]
    report = check_sampler(sampler, support=support, seed=0)
    assert not report.passed, report
    assert (cause or "cause unknown") in report.cause, report


@pytest.mark.parametrize("name", several.HARD_TO_PASS)
def test_right_sampler_of_several_parameters_passes(name):
    sampler, support, _ = several.RIGHT[name]
    report = check_sampler(sampler, support=support, seed=0, parameters=3)
    assert report.passed, report


@pytest.mark.parametrize("name", several.WRONG)
def test_wrong_sampler_of_several_parameters_fails_with_its_cause(name, monkeypatch):
    sampler, support, cause = several.WRONG[name]
    if name in several.CONFINED:  # these show only once the whole budget is spent
        monkeypatch.setattr(trial, "BUDGET", 20_000)
    report = check_sampler(sampler, support=support, seed=0, parameters=2)
    assert not report.passed and cause in report.cause, report
