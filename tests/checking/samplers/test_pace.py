"""The speed of the machine changes no report, unless the report says so."""

import pytest

from mhlab.checking import check_sampler
from tests.checking.samplers import several
from tests.checking.samplers.parts import random_walk, with_own_seed

SLOW_NOTE = "fewer runs than usual"


def test_a_slight_fault_is_found_alike_on_a_machine_ten_times_slower(set_pace):
    reports = []
    for microseconds in (2, 20):
        set_pace(microseconds)
        reports.append(check_sampler(several.WRONG["stale"].sampler, seed=0, parameters=2))
    assert "stale" in reports[0].cause
    assert repr(reports[0]) == repr(reports[1])


@pytest.mark.parametrize("sampler", [random_walk, with_own_seed(random_walk)])
@pytest.mark.parametrize(("microseconds", "cut_short"), [(20, False), (40, True), (400, True)])
def test_a_pass_says_so_whenever_time_ran_out(set_pace, sampler, microseconds, cut_short):
    set_pace(microseconds)
    report = check_sampler(sampler, seed=0)
    assert report.passed
    assert (SLOW_NOTE in " ".join(report.notes)) == cut_short
