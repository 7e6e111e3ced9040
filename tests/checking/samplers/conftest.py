import pytest

from mhlab.checking._samplers.runner import Runner


@pytest.fixture(autouse=True)
def set_pace(monkeypatch):
    """Replace the checker's clock by one that follows the cost, so no test depends on a machine."""

    def set_pace(microseconds):
        clock = property(lambda runner: 1e-6 * microseconds * runner.cost)
        monkeypatch.setattr(Runner, "seconds", clock)

    set_pace(2)
    return set_pace
