"""The public Python interface."""

from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from stormline.api import Analysis, FunctionResponse, InputError
from support import THESIS_VARIABLES

THESIS = Analysis(100, days_per_year=365)


@pytest.fixture(scope="module")
def model():
    return THESIS.model("given", variables=THESIS_VARIABLES)


@pytest.fixture(scope="module")
def record():
    return THESIS.dataset(synthetic={"years": 10, "variables": THESIS_VARIABLES})


def elevation(sea):
    return {"std": sea["hs"] / 4, "upcrossing_rate": 1 / sea["tz"]}


def test_the_thesis_oscillator(model):
    response = THESIS.response("sdof", natural_frequency=np.float32(2))
    (estimate,) = THESIS.estimate("integration", response, model)
    assert estimate.value == pytest.approx(40.22, abs=0.01)  # Giske (2017), Table 3.2


def test_a_function_is_a_solver(model):
    (estimate,) = THESIS.estimate("adaptive", FunctionResponse(elevation), model, max_calls=15)
    assert estimate.value == pytest.approx(9.668, abs=0.005)  # the same table, ω_n = ∞
    assert estimate.calls <= 15


def test_a_solver_searched_from_one_start_says_so_until_that_is_chosen(model):
    response = FunctionResponse(elevation)
    for kind in ("inverse_form", "inverse_sorm"):
        assert "one start" in THESIS.estimate(kind, response, model)[0].warnings[0]
        assert not THESIS.estimate(kind, response, model, starts=1)[0].warnings


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda sea: 3.0, "not a dictionary"),
        (lambda sea: {"std": 1}, "no whole set"),
        (lambda sea: {"std": 1, "upcrossing_rate": 900}, "divide a count"),
        (lambda sea: {"characteristic": np.nan}, "not a finite number"),
        (lambda sea: elevation(sea) | ({"mean": 1} if sea["hs"] > 1 else {}), "keys change"),
    ],
)
def test_a_bad_answer_is_refused(answer, cause):
    with pytest.raises(InputError, match=cause):
        FunctionResponse(answer).extremes({"hs": np.array([1, 2]), "tz": np.array([5, 6])}, 10800)


def test_a_contour_lies_at_the_reliability_index(model):
    (line,) = THESIS.contour("iform", model, points=8)
    radii = np.linalg.norm(model.to_normal(line.points), axis=1)
    assert radii == pytest.approx([norm.isf(1 / 292_000)] * 8)


def test_warnings_pass_downstream(record):
    response = THESIS.response("sdof", natural_frequency=1, stand_in=True)
    fitted = THESIS.model("conditional_extremes", record)
    for kind, given in (("storms", fitted), ("integration", fitted), ("series", None)):
        said = "; ".join(THESIS.estimate(kind, response, given, record)[0].warnings)
        assert all(part in said for part in ("synthetic", "stand-in", "the record is short"))
        assert ("only the peak sea state" in said) == (kind == "integration")


def test_mistakes_name_their_remedy(model, record):
    response = THESIS.response("sdof", natural_frequency=1)
    mistakes = {
        "Did you mean `natural_frequency`": lambda: THESIS.response("sdof", natural_frequncy=1),
        "there is no file": lambda: THESIS.dataset(files=[Path("absent.csv")]),
        "Give its record": lambda: THESIS.model("semiparametric"),
        "Give `model=`": lambda: THESIS.contour("iform"),
        "as `record=`": lambda: THESIS.estimate("series", response, record),
        "Give its `record=`": lambda: THESIS.estimate("series", response),
        "needs `contour=`": lambda: THESIS.estimate("contour", response, model),
        "storm peaks": lambda: THESIS.estimate("storms", response, model, record),
        "the model's `state_hours`": lambda: Analysis(state_hours=1).contour("iform", model),
        "use `FunctionResponse`": lambda: THESIS.response("solver", command=["python"]),
        "state_hours: -1": lambda: Analysis(state_hours=-1),
    }
    for remedy, mistake in mistakes.items():
        with pytest.raises(InputError, match=remedy):
            mistake()


@pytest.mark.parametrize("beyond", [lambda hs: -999, lambda hs: 3 * hs, lambda hs: 10 * hs])
def test_a_response_that_falls_in_high_seas_is_warned_of(model, beyond):
    def load(sea):
        return {"characteristic": 10 * sea["hs"] if sea["hs"] < 7 else beyond(sea["hs"])}

    (estimate,) = THESIS.estimate("adaptive", FunctionResponse(load), model, max_calls=25)
    assert ("falls as Hs rises" in " ".join(estimate.warnings)) == (beyond(10) < 100)
