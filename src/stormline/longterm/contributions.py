"""The map of the sea states that a level's exceedances come from."""

import numpy as np
import xarray as xr

from stormline.arrays import Array
from stormline.joint.base import JointModel

MAPPED_SHARE = 0.999
MAPPED_STATES = 4000


def contributions(model: JointModel, points: Array, shares: Array) -> xr.Dataset:
    """The sea states that contribute most, largest first; a systematic sample if they are many."""
    order = np.argsort(-shares, kind="stable")
    running = np.cumsum(shares[order])
    count = np.searchsorted(running, MAPPED_SHARE) + 1
    rows, kept = order[:count], shares[order[:count]]
    if count > MAPPED_STATES:
        marks = (np.arange(MAPPED_STATES) + 0.5) * (MAPPED_SHARE / MAPPED_STATES)
        picked, times = np.unique(np.searchsorted(running, marks), return_counts=True)
        rows, kept = order[picked], times * (MAPPED_SHARE / MAPPED_STATES)
    columns = {name: ("state", points[rows, i]) for i, name in enumerate(model.names)}
    share = ("state", kept, {"long_name": "share of the exceedance probability", "units": "1"})
    return xr.Dataset({**columns, "share": share})
