"""An example of the solver protocol: a moored body in surge, simulated in the time domain.

    x'' + 2 ζ ω x' + d |x'| x' + ω² (x + k x³) = ω² (a η + b η |η|)

η is the elevation of a random JONSWAP sea. The mooring stiffens (k), the hull has quadratic drag
(d), and the load grows faster than the waves (b), so the response is not Gaussian. The coefficients
are made up: they describe no real structure.

    echo '{"hs": 8, "tp": 12, "duration": 10800, "seed": 1}' | python oscillator.py [maximum]

It prints a Gumbel law for the largest offset in the duration, or with `maximum` one realisation.
"""

import json
import sys

import numpy as np

NATURAL_FREQUENCY = 0.5  # ω, rad/s
DAMPING_RATIO = 0.08  # ζ
DRAG = 0.02  # d, 1/m
STIFFENING = 0.002  # k, 1/m²
LINEAR_LOAD, QUADRATIC_LOAD = 0.4, 0.02  # a; b, 1/m
GAMMA = 3.3
STEP = 0.25  # s
SETTLING = 300  # s, left out of the statistics
REALISATIONS = 100


def elevation(hs, tp, steps, count, rng):
    """`count` Gaussian seas, one a column, with time down the rows."""
    x = np.maximum(np.fft.rfftfreq(steps, STEP) * tp, 0.1)
    peak = np.exp(-0.5 * ((x - 1) / np.where(x <= 1, 0.07, 0.09)) ** 2)
    variance = x**-5 * np.exp(-1.25 * x**-4) * GAMMA**peak
    amplitude = hs / 4 * np.sqrt(variance / variance.sum())
    draws = rng.standard_normal((count, len(x), 2)) @ [1, 1j]
    return np.fft.irfft(amplitude * draws * steps / 2, steps).T


def largest_offsets(eta):
    """Leapfrog steps, with the damping taken at the mean of the old and the new velocity."""
    omega = NATURAL_FREQUENCY
    loads = omega**2 * eta * (LINEAR_LOAD + QUADRATIC_LOAD * np.abs(eta))
    x, velocity = np.zeros((2, eta.shape[1]))
    offsets = np.empty(loads.shape)
    for step, load in enumerate(loads):
        push = STEP * (load - omega**2 * x * (1 + STIFFENING * x * x))
        loss = STEP * (DAMPING_RATIO * omega + DRAG / 2 * np.abs(velocity + push / 2))
        velocity = (velocity * (1 - loss) + push) / (1 + loss)
        offsets[step] = x = x + STEP * velocity
    return offsets[round(SETTLING / STEP) :].max(axis=0)


def main():
    case = json.load(sys.stdin)
    single = sys.argv[1:] == ["maximum"]
    tp = case["tp"] if "tp" in case else 1.286 * case["tz"]
    steps = 2 * round((case["duration"] + SETTLING) / STEP / 2)
    rng = np.random.default_rng(case["seed"])
    maxima = largest_offsets(elevation(case["hs"], tp, steps, 1 if single else REALISATIONS, rng))
    if single:
        print(json.dumps({"maximum": maxima[0]}))
        return
    scale = np.sqrt(6) / np.pi * maxima.std(ddof=1)
    location = maxima.mean() - np.euler_gamma * scale
    print(json.dumps({"gumbel_location": location, "gumbel_scale": scale}))


if __name__ == "__main__":
    main()
