"""The fitted models against a known truth, their false alarms, and their speed.

    python benchmarks/models.py [RECORDS]

The records are synthetic: 30 years of 3-hour states with storms and seasons, from the combined
climate of Vanem et al., Table 1.
"""

import sys
import time

import numpy as np

from stormline.hindcast.record import Record
from stormline.hindcast.storms import find_storms
from stormline.hindcast.synthetic import synthesise
from stormline.joint.checks import misfits
from stormline.joint.conditional import ConditionalModel
from stormline.joint.conditional_extremes import conditional_extremes
from stormline.joint.semiparametric import semiparametric
from stormline.joint.weibull_lognormal import weibull_lognormal

TRUTH = ConditionalModel(
    {
        "hs": {"distribution": "weibull", "scale": 2.609, "shape": 1.251, "location": 1.165},
        "tp": {
            "distribution": "lognormal",
            "mu": {"form": "power", "of": "hs", "coefficients": [1.203, 0.871, 0.231]},
            "sigma": {"form": "exponential", "of": "hs", "coefficients": [0.015, 0.212, -0.139]},
        },
    }
)
BINS = {"direction": [0, 225, 255, 285], "season": [4, 10]}


def record(seed):
    series = synthesise(TRUTH.from_normal, TRUTH.names, np.random.default_rng(seed), years=30)
    return Record(series, find_storms(series))


def accuracy(count):
    """The storm-peak truth is the 100-year peak of all records together."""
    fits = (weibull_lognormal, semiparametric, conditional_extremes)
    found, peaks = {fit: [] for fit in fits}, []
    for data in map(record, range(count)):
        peaks += data.peaks["hs"].tolist()
        for fit in fits:
            model = fit(data)
            hs, tp = model.from_normal(np.array([model.reliability_index(100), 0]))
            score = TRUTH.to_normal(np.array([hs, tp]))[0]
            median = TRUTH.from_normal(np.array([score, 0]))[1]
            found[fit].append((hs, tp / median - 1, bool(misfits(model, data))))
    for fit, rows in found.items():
        hs, period, warned = np.transpose(rows)
        truth = TRUTH.return_value(100)
        if fit is conditional_extremes:
            truth = np.quantile(peaks, 1 - 0.3 * count / len(peaks))
        print(
            f"{fit.__name__:21} 100-year Hs {hs.mean() / truth - 1:+.1%} ± {hs.std() / truth:.1%} of "
            f"{truth:.2f} m; median Tp there {period.mean():+.1%} ± {period.std():.1%}; "
            f"warned in {warned.sum():.0f} of {count}"
        )


def timed(function, *arguments, **keys):
    start = time.process_time()
    return function(*arguments, **keys), time.process_time() - start


def speed():
    data, u = record(0), np.random.default_rng(0).standard_normal((10**6, 2))
    for name, fit, keys in (
        ("weibull_lognormal", weibull_lognormal, {}),
        ("semiparametric", semiparametric, {}),
        ("conditional_extremes", conditional_extremes, {}),
        ("8 bins", conditional_extremes, {"covariates": BINS}),
        ("8 bins, given penalty", conditional_extremes, {"covariates": BINS | {"penalty": 10}}),
    ):
        model, fitting = timed(fit, data, **keys)
        x, forward = timed(model.from_normal, u)
        print(
            f"{name:21} fit {fitting:.3f} s; a million points: from_normal {forward:.2f} s, "
            f"log_pdf {timed(model.log_pdf, x)[1]:.2f} s"
        )


if __name__ == "__main__":
    accuracy(int(sys.argv[1]) if sys.argv[1:] else 100)
    speed()
