"""Fixtures that all tests share."""

import os
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # before NumPy loads
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real data."""
    if "STORMLINE_TEST_DATA" not in os.environ:
        pytest.skip("set STORMLINE_TEST_DATA to the folder of real data")
    return Path(os.environ["STORMLINE_TEST_DATA"]).resolve()
