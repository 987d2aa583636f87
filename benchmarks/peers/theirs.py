"""The peers' side of each job, with their default settings. Runs in the peers' environment."""

import numpy as np
from measure import (
    GAMMA,
    HEADING,
    MU,
    RESAMPLES,
    SEPARATION_HOURS,
    SIGMA,
    SPREADING,
    STATES_PER_YEAR,
    THRESHOLD,
    WEIBULL,
    main,
)


def virocon_model():
    import virocon

    def mu(hs, a=MU[0], b=MU[1], c=MU[2]):
        return a + b * hs**c

    def sigma(hs, a=SIGMA[0], b=SIGMA[1], c=SIGMA[2]):
        return a + b * np.exp(c * hs)

    forms = {"mu": virocon.DependenceFunction(mu), "sigma": virocon.DependenceFunction(sigma)}
    period = {"distribution": virocon.LogNormalDistribution(), "conditional_on": 0}
    height = {"distribution": virocon.WeibullDistribution(*WEIBULL)}
    return virocon.GlobalHierarchicalModel([height, period | {"parameters": forms}])


def direct_sampling(_):
    from virocon import DirectSamplingContour

    model = virocon_model()
    return lambda: DirectSamplingContour(model, 1 / (25 * STATES_PER_YEAR)).coordinates[:, 0].max()


def highest_density(_):
    from virocon import HighestDensityContour

    model = virocon_model()

    def work():
        points = HighestDensityContour(model, 1 / (25 * STATES_PER_YEAR)).coordinates
        return (
            points[:, 0].max() if isinstance(points, np.ndarray) else max(max(p[0]) for p in points)
        )

    return work


def pareto(inputs):
    import pandas as pd
    from pyextremes import EVA

    hs = pd.Series(inputs["hs"], pd.to_datetime(inputs["time"], unit="s"), name="hs")
    analysis = EVA(hs)
    analysis.get_extremes("POT", threshold=THRESHOLD, r=f"{SEPARATION_HOURS}h")

    def work():
        analysis.fit_model("MLE", "genpareto")
        return analysis.get_return_value(20, alpha=0.95, n_samples=RESAMPLES)

    return work


def rao(inputs):
    import waveresponse as wr

    omega, headings = inputs["fine_omega"], inputs["rao_headings"]
    axes = {"freq_hz": False, "degrees": True, "clockwise": False, "waves_coming_from": False}
    operator = wr.RAO(inputs["rao_omega"], headings, inputs["rao_values"] + 0j, **axes)
    operator = operator.reshape(omega, headings, False, True, complex_convert="polar")
    spectrum, spreading = wr.JONSWAP(omega), wr.CosineFullSpreading(SPREADING, degrees=True)

    def std(hs, tp):
        density = spectrum(hs, tp, gamma=GAMMA)[1]
        sea = wr.WaveSpectrum.from_spectrum1d(omega, headings, density, spreading, HEADING, **axes)
        return wr.calculate_response(operator, sea, 0.0).std()

    return lambda: [std(*state) for state in inputs["states"][: inputs["sampled"]]]


def load_matrix(inputs):
    from wawi.model import Hydro, Model, Node, Pontoon, PontoonType, Seastate

    omega = inputs["omega"]
    hull = PontoonType.from_numeric(omega=omega, Q=inputs["loads"], theta=inputs["theta"])
    places = zip(inputs["x"], inputs["y"], np.radians(inputs["rotation"]), strict=True)
    pontoons = [Pontoon(Node(k, x, y, 0), hull, turn) for k, (x, y, turn) in enumerate(places)]
    model = Model(hydro=Hydro(pontoons), avoid_eldef=True)
    model.assign_seastate(Seastate(Tp=6, Hs=2, gamma=GAMMA, theta0=HEADING, s=SPREADING))
    density = pontoons[0].S(omega)

    def work():
        matrices = [model.get_waveaction(w, transform_by_phi=False) for w in omega]
        return np.array(matrices) / density[:, None, None]

    return work


if __name__ == "__main__":
    main(globals())
