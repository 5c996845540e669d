import os
import random

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from benchmarks.published import Absent

matplotlib.use("agg")
os.environ["DEAP_NETWORKS_QUIET"] = "1"
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=12 if os.environ.get("NUMBA_DISABLE_JIT") == "1" else 120,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _seeded_and_tidy():
    import matplotlib.pyplot as plt

    random.seed(0)
    yield
    plt.close("all")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A test that needs a published file is skipped where that file is absent."""
    try:
        return (yield)
    except Absent as reason:
        pytest.skip(str(reason))
