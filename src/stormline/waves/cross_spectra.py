"""Cross-spectra of the waves, and of the loads they cause, at places in a short-crested sea.

At one frequency, over the wave spectrum (Giske 2017, eq. 2.22):

    S_μν / S = ∫ Ψ(θ - θ̄) f_μ(θ) conj f_ν(θ) exp(-iκ (Δx cos θ + Δy sin θ)) dθ

θ is the direction of travel in radians, anticlockwise from x, and time goes as exp(+iωt).
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import j0, j1

from stormline.arrays import Array
from stormline.errors import ConvergenceError
from stormline.waves.headings import bandwidth, evaluate, on_circle, orders
from stormline.waves.spreading import cos_2s, cos_2s_harmonics, cos_2s_tails

LANDAU = 0.674886
"""|J_k(z)| ≤ LANDAU k^(-1/3) for every z."""
MOST_DIRECTIONS = 2**21
PAIRS_AT_ONCE = 2000


@dataclass(frozen=True)
class Sites:
    """What a wave of one frequency does at each of several places."""

    wave_number: float
    positions: Array
    """x + iy of each place."""
    harmonics: Array
    """The transfer functions f(θ) from the local elevation, by place, component and harmonic."""

    @classmethod
    def of_elevation(cls, wave_number: float, positions: Array) -> "Sites":
        """The wave elevation itself, whose transfer function is 1."""
        return cls(wave_number, positions, np.ones((len(positions), 1, 1)))

    @property
    def order(self) -> int:
        """The highest harmonic of a transfer function, N_f."""
        return self.harmonics.shape[-1] // 2

    @property
    def span(self) -> float:
        """κL for the two places that are farthest apart."""
        return self.wave_number * np.abs(self.positions[:, None] - self.positions).max()

    def transfer(self, theta: Array) -> Array:
        """Every component for waves of unit amplitude at the origin, by heading."""
        travelled = np.outer(self.positions, np.exp(-1j * theta)).real
        delay = np.exp(-1j * self.wave_number * travelled)
        return (evaluate(self.harmonics, theta) * delay[:, None]).reshape(-1, len(theta))


def bessel_table(z: Array, order: int) -> Array:
    """J_0(z) to J_order(z), a row for each z ≥ 0."""
    table = np.empty((order + 1, len(z)))
    far = z > order + 1
    if far.any():  # the upward recurrence is stable while k < z
        rows, twice_inverse = [j0(z[far]), j1(z[far])], 2 / z[far]
        for k in range(1, order):
            rows.append(k * twice_inverse * rows[-1] - rows[-2])
        table[:, far] = rows[: order + 1]
    if not far.all():  # exp(iz sin θ) = Σ J_k(z) exp(ikθ)
        count = fft.next_fast_len(order + bandwidth(z[~far].max() + 1) + 1)
        sine = np.sin(2 * np.pi * np.arange(count) / count)
        table[:, ~far] = fft.fft(np.exp(1j * np.outer(sine, z[~far])), axis=0)[: order + 1].real
        table[:, ~far] /= count
    return table.T


def _spreading_matrix(s: float, mean: float, rows: Array, columns: Array) -> Array:
    """2π c_(column - row) of the spreading function about `mean`."""
    reach = np.abs(rows).max() + np.abs(columns).max()
    k = np.arange(-reach, reach + 1)
    harmonics = cos_2s_harmonics(s, reach)[np.abs(k)] * np.exp(-1j * k * mean)
    return harmonics[columns - rows[:, None] + reach]


def error_bounds(sites: Sites, s: float, mean: float) -> Array:
    """Bounds on the error in any coherency when the series stops at N = 2 N_f, 2 N_f + 1, ...

    This is Giske's (2017) eq. A.10, with one envelope in place of each pair's |A_r|, and with
    Kapteyn's bound on J_k(κL) where it is below Landau's. So a small s needs κL terms at most.
    """
    k, reach = orders(sites.harmonics), 2 * sites.order
    a = sites.harmonics.reshape(-1, len(k))
    auto = np.sum((a.conj() @ _spreading_matrix(s, mean, k, k).T) * a, axis=1).real
    floor = 1e-16 * np.sum(np.abs(a) ** 2, axis=1) + 1e-300
    envelope = (np.abs(a) / np.sqrt(np.maximum(auto, floor))[:, None]).max(axis=0)
    products = np.correlate(envelope, envelope, "full")
    last = reach + bandwidth(sites.span) + 20
    tails = 2 * np.convolve(cos_2s_tails(s, last + reach), products, "valid")
    following = np.arange(reach, last + 1) + 1
    x = np.clip(sites.span / following, 1e-300, 1)
    root = np.sqrt(1 - x**2)
    kapteyn = np.exp(following * (np.log(x / (1 + root)) + root))
    return tails * np.minimum(LANDAU / np.cbrt(following), kapteyn)


def series(sites: Sites, s: float, mean: float, tolerance: float = 1e-9) -> tuple[Array, float]:
    """S_μν / S by the Bessel series (Giske 2017, eq. A.3), and the bound on its coherencies' error.

    The sum over k is taken first. What is left of Ψ exp(-iκL cos(θ - φ)) is then a polynomial for
    each pair of places, and its product with f_μ conj f_ν is integrated exactly.
    """
    bounds = error_bounds(sites, s, mean)
    extra = int(np.argmax(bounds <= max(tolerance, bounds[-1])))
    reach = 2 * sites.order
    k, r = np.arange(-reach - extra, reach + extra + 1), np.arange(-reach, reach + 1)
    count = fft.next_fast_len(2 * reach + 1)
    to_weights = _spreading_matrix(s, mean, r, k).T[:, ::-1] / count
    f = on_circle(sites.harmonics, count)
    places, components = f.shape[:2]
    matrix = np.empty((places, components, places, components), complex)
    pairs = np.transpose(np.triu_indices(places))
    for start in range(0, len(pairs), PAIRS_AT_ONCE):
        m, n = pairs[start : start + PAIRS_AT_ONCE].T
        apart = sites.positions[m] - sites.positions[n]
        bessel = bessel_table(sites.wave_number * np.abs(apart), k[-1])[:, np.abs(k)]
        terms = bessel * _powers(np.exp(1j * np.angle(apart)), k[-1]) * (-1j) ** (np.abs(k) % 4)
        weights = on_circle(terms @ to_weights, count)
        blocks = (f[m] * weights[:, None]) @ f.conj()[n].swapaxes(1, 2)
        matrix[m, :, n], matrix[n, :, m] = blocks, blocks.conj().swapaxes(1, 2)
    return matrix.reshape(places * components, -1), float(bounds[extra])


def _powers(unit: Array, order: int) -> Array:
    """unit^k from k = -order to order, for numbers on the unit circle."""
    rising = np.cumprod(np.repeat(unit[:, None], order, axis=1), axis=1)
    return np.hstack([rising[:, ::-1].conj(), np.ones((len(unit), 1)), rising])


def trapezoidal(sites: Sites, s: float, mean: float, tolerance: float = 1e-9) -> Array:
    """S_μν / S by the trapezoidal rule (Giske 2017, section 2.4), as a check on the series.

    The step is halved until no coherency moves by more than `tolerance`.
    """

    def rule(count: int, offset: float) -> Array:
        angles = (np.arange(count) + offset) * 2 * np.pi / count - np.pi
        total = 0j
        for angle in np.array_split(angles, 1 + count // 4096):
            transfer = sites.transfer(mean + angle)
            total = total + (transfer * cos_2s(angle, s)) @ transfer.conj().T
        return np.asarray(total) * 2 * np.pi / count

    count = int(sites.span / 2 + sites.order + 4 * np.sqrt(s)) + 8
    matrix = rule(count, 0)
    while count < MOST_DIRECTIONS:
        change = (rule(count, 0.5) - matrix) / 2
        matrix, count = matrix + change, 2 * count
        scale = np.sqrt(np.diag(matrix).real)
        if (np.abs(change) <= tolerance * np.outer(scale, scale)).all():
            return matrix
    raise ConvergenceError(
        f"the trapezoidal rule did not reach a tolerance of {tolerance:g} with {count} "
        "directions. Loosen the tolerance, or use the series."
    )


def summed_gain(sites: Sites, order: float = np.inf) -> Array:
    """The harmonics of |G(θ)|², to `order` at most, where G sums every component at every place.

    G is sampled just finely enough that none of them is aliased. The cost is in proportion to the
    number of places, since no matrix is formed.
    """
    x, y = sites.positions.real, sites.positions.imag
    offsets = sites.positions - complex(x.max() + x.min(), y.max() + y.min()) / 2
    highest = 2 * sites.order + bandwidth(2 * sites.wave_number * np.abs(offsets).max())
    kept = int(min(order, highest))
    half = fft.next_fast_len((highest + kept) // 2 + 1, real=True)
    theta = np.pi * np.arange(half) / half
    phase = np.c_[offsets.real, offsets.imag] @ np.array([np.cos(theta), np.sin(theta)])
    delay = np.exp(-1j * sites.wave_number * phase)
    local = on_circle(sites.harmonics.sum(axis=1), 2 * half)
    # Opposite headings have opposite phases.
    total = np.append((local[:, :half] * delay).sum(0), (local[:, half:] * delay.conj()).sum(0))
    return fft.fft(np.abs(total) ** 2, norm="forward")[np.arange(-kept, kept + 1)]
