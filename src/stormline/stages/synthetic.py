"""A synthetic dataset from the variables of a given model."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stormline.hindcast.series import Series
from stormline.hindcast.synthetic import synthesise
from stormline.joint.conditional import ConditionalModel


def synthetic_series(rng: np.random.Generator, synthetic: Mapping[str, Any]) -> Series:
    settings = dict(synthetic)
    model = ConditionalModel(settings.pop("variables"))
    return synthesise(model.from_normal, model.names, rng, **settings)
