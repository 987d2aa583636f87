"""Random streams that depend only on the study's seed and on names."""

import hashlib
import json

import numpy as np


def generator(seed: int, *names: object) -> np.random.Generator:
    """The stream of `seed` for `names`; other names give independent streams."""
    digest = hashlib.sha256(json.dumps([seed, *map(str, names)]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
