"""The long-term integral against Giske (2017), Tables 3.1 to 3.3."""

import numpy as np
import pytest

from stormline.longterm.base import Problem
from stormline.longterm.integration import integration
from stormline.response.sdof import sdof
from support import THESIS_TIMING, thesis_model

# natural frequency: (exact, approximate) at 10, 100 and 1000 years
TABLES = {
    0.5: ([9.78, 11.93, 14.13], [8.29, 11.06, 13.64]),
    1.0: ([26.97, 31.06, 35.21], [25.84, 30.43, 34.86]),
    1.5: ([35.96, 41.00, 46.09], [34.74, 40.31, 45.73]),
    2.0: ([35.46, 40.22, 45.03], [34.33, 39.60, 44.71]),
    2.5: ([31.69, 35.86, 40.07], [30.69, 35.31, 39.78]),
    4.0: ([21.18, 23.98, 26.79], [20.32, 23.49, 26.53]),
    6.0: ([13.79, 15.70, 17.65], [13.01, 15.17, 17.31]),
    np.inf: ([8.54, 9.668, 10.81], [8.28, 9.525, 10.73]),
}


@pytest.mark.parametrize("frequency", TABLES)
def test_both_formulations_match_the_thesis(frequency):
    problem = Problem(thesis_model(), sdof(frequency), [10, 100, 1000], THESIS_TIMING)
    for formulation, published in zip(("exact", "approximate"), TABLES[frequency], strict=True):
        estimates = integration(problem, formulation)
        assert [e.value for e in estimates] == pytest.approx(published, abs=0.01)
        assert not any(e.warnings for e in estimates)
