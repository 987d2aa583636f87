"""Where to run next: the sea states that most reduce the uncertainty of the long-term levels.

A level r solves E(r) = Σ w P(r | sea state) = p. An error δz in one of the emulator's surfaces
changes E by Σ s δz, so that var E = sᵀ C s, with C the surface's posterior covariance. A run at c
lowers this by (sᵀ C[:, c])² / (C[c, c] + noise), whatever its result.

The sensitivity s is a secant across ± `REACH` standard deviations, not a tangent. A sea state that
looks harmless but is poorly known then counts too, which is how a second resonance is found.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri, expit, ndtri, stdtrit

from stormline.arrays import Array
from stormline.errors import InputError
from stormline.joint.base import JointModel
from stormline.longterm.levels import solve_level
from stormline.response.base import Extremes
from stormline.response.emulator import Emulator, Latent
from stormline.response.features import Features
from stormline.response.small_seas import SmallSeas

REACH = 2.5
NODES = {1: 2_000, 2: 12_000, 3: 30_000}
MOST_NODES = 50_000
WIDENING = 2.8
NEGLECTED = 1e-6
"""The probability outside the nodes, over the smallest that is asked for."""
BEYOND = 1.2
"""How far in normal space a run may lie past the contour of the longest return period."""
CANDIDATES = 300
RANDOM_ALLOWANCE = 2.5
"""On the variance, with random maxima. A factor of up to 1.5 is for the errors of centre and spread,
which go together in a skewed law; the rest, set by simulation, is for the law's assumed form."""
DIGITS = 4


def normal_nodes(dimensions: int, radius: float) -> tuple[Array, Array]:
    """Evenly spread points of a widened normal within `radius`, and their standard normal weights."""
    count, ratio = NODES.get(dimensions, MOST_NODES), 2.0
    for _ in range(50):  # the generalised golden ratio, whose powers step a Kronecker sequence
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    steps = ratio ** -np.arange(1.0, dimensions + 1)
    u = WIDENING * ndtri((0.5 + np.arange(count)[:, None] * steps) % 1)
    square = np.sum(u**2, axis=1)
    weights = WIDENING**dimensions / count * np.exp(-0.5 * square * (1 - WIDENING**-2))
    return u[square <= radius**2], weights[square <= radius**2]


def rounded(points: Array) -> Array:
    """To `DIGITS` significant digits, so that a sea state can be typed and found again."""
    digits = [float(f"{value:.{DIGITS}g}") for value in points.flat]
    return np.reshape(digits, points.shape)


@dataclass(frozen=True)
class Domain:
    """A climate as weighted sea states, and the probabilities whose levels are wanted."""

    names: tuple[str, ...]
    u: Array
    points: Array
    weights: Array
    probabilities: Sequence[float]

    @classmethod
    def of(
        cls, model: JointModel, return_periods: Sequence[float], small: SmallSeas | None = None
    ) -> "Domain":
        probabilities = [model.exceedance(period) for period in return_periods]
        radius = np.sqrt(chdtri(len(model.free), NEGLECTED * min(probabilities)))
        u, weights = normal_nodes(len(model.free), radius)
        points, kept = model.from_free(u), np.ones(len(u), bool)
        if small:
            kept = ~small.holds(dict(zip(model.names, points.T, strict=True)))
            if weights[kept].sum() < 10 * max(probabilities):
                raise InputError("`small_seas` covers nearly all sea states. Lower its limits.")
        return cls(model.names, u[kept], points[kept], weights[kept], probabilities)

    @property
    def beta(self) -> float:
        """The reliability index of the longest return period."""
        return float(-ndtri(min(self.probabilities)))

    @cached_property
    def severity(self) -> Array:
        return self.points[:, self.names.index("hs")] if "hs" in self.names else self.u[:, 0]

    @cached_property
    def severe(self) -> Array:
        """Whether each sea state's Hs is above the median."""
        order = np.argsort(self.severity)
        middle = np.searchsorted(np.cumsum(self.weights[order]), self.weights.sum() / 2)
        return self.severity >= self.severity[order[middle]]

    @cached_property
    def plausible(self) -> Array:
        """Whether a solver may be asked for each sea state: none is far beyond the contours."""
        return np.linalg.norm(self.u, axis=1) <= self.beta + BEYOND

    def first_runs(self, count: int, skipped: int = 0) -> Array:
        """Severe sea states near the contour, each as far as can be from those before it."""
        radius = np.linalg.norm(self.u, axis=1)
        inner = 0.7 if self.u.shape[1] > 1 else 0.3
        band = (radius > inner * self.beta) & (radius < self.beta + 0.1) & self.severe
        points = self.points[band]
        features = Features.around(self.names, points)
        x = features(points) / np.minimum(features.lengths, 1)[features.groups]
        distance = np.full(len(x), np.inf)
        chosen: list[np.intp] = []
        for _ in range(skipped + count):
            chosen.append(np.argmax(distance if chosen else self.severity[band]))
            distance = np.minimum(distance, np.sum((x - x[chosen[-1]]) ** 2, axis=1))
        return rounded(points[chosen[-count:]])


def _rate(extremes: Extremes, level: float, width: float) -> Array:
    """-ln F, whose mean is the exceedance probability. A step is smoothed over `width`."""
    if extremes.deterministic:
        return expit((extremes.fractile(0.5) - level) / width)
    return np.minimum(-extremes.log_cdf(level), 1e6)


def systematic_sample(mass: Array, size: int) -> tuple[Array, Array]:
    """A systematic sample of rows in proportion to `mass`, and the weight of each."""
    marks = (np.arange(size) + 0.5) / size * mass.sum()
    rows, times = np.unique(np.searchsorted(np.cumsum(mass), marks), return_counts=True)
    return rows, times * mass.sum() / size / np.maximum(mass[rows], 1e-300)


def _take(latent: Latent, rows: Array) -> Latent:
    return {key: values[rows] for key, values in latent.items()}


def choose(
    emulator: Emulator,
    points: Array,
    sensitivities: Latent,
    count: int,
    allowed: Array | None = None,
    pointwise: bool = False,
) -> Array:
    """`count` of `points`, one after another, each the best given that the earlier will be run.

    `sensitivities` has a row for each answer, or, if `pointwise`, one value for each point.
    """
    x = emulator.features(points)
    processes = {k: s.process for k, s in emulator.surfaces.items() if not s.process.constant}
    covariances = {key: process.covariance(x) for key, process in processes.items()}
    noises = {key: np.median(process.noise) for key, process in processes.items()}
    candidates = rounded(points)
    chosen: list[int] = []
    free = ~(candidates[:, None] == emulator.runs.points).all(axis=2).any(axis=1)
    free &= True if allowed is None else allowed
    while len(chosen) < count and free.any():
        gain = np.zeros(len(points))
        for key, covariance in covariances.items():
            s = sensitivities[key]
            moved = s[:, None] * covariance if pointwise else s @ covariance
            gain += np.sum(moved**2, axis=0) / (np.abs(np.diag(covariance)) + noises[key])
        best = int(np.argmax(np.where(free, gain, -1)))
        for key, covariance in covariances.items():
            column = covariance[best].copy()
            covariance -= np.outer(column, column / (abs(column[best]) + noises[key]))
        free &= (candidates != candidates[best]).any(axis=1)
        chosen.append(best)
    return candidates[chosen]


@dataclass(frozen=True)
class Assessment:
    """The levels that an emulator gives, and what is still unknown about them."""

    emulator: Emulator
    levels: Array
    slopes: Array
    """The rise of each level for a fall of 1 in the log of its probability."""
    outside: Array
    """The share of each level's exceedances that come from beyond the training range."""
    points: Array
    allowed: Array
    """Which of `points` may be run."""
    sensitivities: Latent
    """By level and point: the change of ln E for a unit change of each surface."""

    @cached_property
    def margins(self) -> Array:
        """The half-widths of the 95 % intervals."""
        x, variance = self.emulator.features(self.points), np.zeros(len(self.levels))
        for key, s in self.sensitivities.items():
            if s.any():
                variance += np.sum(
                    s @ self.emulator.surfaces[key].process.covariance(x) * s, axis=1
                )
        freedom = max(len(self.emulator.runs) - x.shape[1] - 1, 1)
        variance *= RANDOM_ALLOWANCE if self.emulator.random else 1
        return self.slopes * np.arcsinh(stdtrit(freedom, 0.975) * np.sqrt(np.abs(variance)))

    @property
    def doubt(self) -> float:
        """The largest half-width, over its level. Runs that all agree say nothing of the rest."""
        if not self.levels.all() or not any(s.any() for s in self.sensitivities.values()):
            return np.inf
        return float(np.max(self.margins / np.abs(self.levels)))

    def next_runs(self, count: int) -> Array:
        scale = (self.slopes / np.maximum(np.abs(self.levels), self.slopes))[:, None]
        relative = {key: scale * s for key, s in self.sensitivities.items()}
        return choose(self.emulator, self.points, relative, count, self.allowed)


def assess(emulator: Emulator, domain: Domain, duration: float) -> Assessment:
    points = domain.points[:, [domain.names.index(name) for name in emulator.runs.names]]
    mean, std = emulator.predict(points)
    low, middle, high = (
        emulator.assemble({key: mean[key] + reach * std[key] for key in mean}, duration)
        for reach in (-REACH, 0, REACH)
    )
    beyond = np.any([np.zeros(len(points), bool), *emulator.outside(points).values()], axis=0)
    levels, slopes, outside, masses = [], [], [], []
    for probability in domain.probabilities:
        level, shares = solve_level(middle, domain.weights, probability)
        slope = (level - solve_level(middle, domain.weights, 1.9 * probability)[0]) / np.log(1.9)
        slope = max(slope, 1e-6 * abs(level), 1e-100)
        spread = np.abs(_rate(high, level, slope / 4) - _rate(low, level, slope / 4))
        mass = domain.weights * spread / (2 * REACH * probability)
        # A calm sea is not suspected of more than the emulator sees in it.
        masses.append(np.where(domain.severe, mass, np.minimum(mass, shares)))
        levels.append(level)
        slopes.append(slope)
        outside.append(shares @ beyond)
    blend = sum(part / max(part.sum(), 1e-300) for part in masses)
    blend = blend + blend * domain.plausible / max(blend @ domain.plausible / len(masses), 1e-12)
    rows, weights = systematic_sample(blend, CANDIDATES)
    mean, std = _take(mean, rows), _take(std, rows)
    sensitivities: dict[str, list[Array]] = {key: [] for key in mean}
    for level, mass in zip(levels, masses, strict=True):
        rate = np.clip(_rate(high[rows], level, 1.0) + _rate(middle[rows], level, 1.0), 1e-12, 2)
        effects = emulator.effects(mean, std, -rate / 2)
        total = np.maximum(sum(effects.values()), 1e-300)
        for key, effect in effects.items():
            share = effect / total / np.maximum(std[key], 1e-100)
            sensitivities[key].append(weights * mass[rows] * share)
    stacked = {key: np.array(s) for key, s in sensitivities.items()}
    return Assessment(
        emulator,
        np.array(levels),
        np.array(slopes),
        np.array(outside),
        points[rows],
        domain.plausible[rows],
        stacked,
    )
