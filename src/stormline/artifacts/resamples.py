"""The results of many resamples as one dataset.

A result is any JSON value with arrays in it. The arrays lie end to end in one variable, since a
NetCDF variable for each would take longer to write than the resample does to fit.
"""

import json
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from hashlib import sha256
from typing import Any, Generic, TypeVar

import numpy as np
import xarray as xr

from stormline.arrays import Array
from stormline.artifacts.files import attribute, with_tuples
from stormline.artifacts.models import load_model, model_to_dataset
from stormline.contours.base import Contour
from stormline.distributions.intervals import percentile_limits, tail_limits
from stormline.joint.base import JointModel

T = TypeVar("T", covariant=True)
U = TypeVar("U")
K = TypeVar("K", bound=Hashable)
ARRAY = "__array__"


@dataclass(frozen=True)
class Scheme:
    """How the record was resampled."""

    unit: str = ""
    blocks: int = 2
    years: float = 1

    def level_limits(self, values: Array, level: float) -> Array:
        return tail_limits(values, level, self.years, self.blocks)

    def parameter_limits(self, values: Array, level: float) -> Array:
        return percentile_limits(values, level, self.blocks)


@dataclass(frozen=True)
class Resamples(Generic[T]):
    """By the number of the resample. Number 0 is the record itself."""

    scheme: Scheme
    results: Mapping[int, T]
    failures: Mapping[int, str]
    """Why the others have no result."""

    def map(self, convert: Callable[[T], U]) -> "Resamples[U]":
        results = {number: convert(result) for number, result in self.results.items()}
        return Resamples(self.scheme, results, self.failures)

    def in_order(self) -> list[T | None]:
        return [self.results.get(number) for number in sorted({*self.results, *self.failures})]


def tabulate(resamples: Resamples[Mapping[K, float]], keys: Sequence[K]) -> Array:
    """A row for each resample and a column for each key; NaN where there is no value."""
    rows = [[(row or {}).get(key, np.nan) for key in keys] for row in resamples.in_order()]
    return np.array(rows, dtype=float)


def resamples_to_dataset(resamples: Resamples[Any]) -> xr.Dataset:
    """The results as JSON in an attribute, each array replaced by its place in `numbers`."""
    arrays, ends = [np.zeros(1)], [1]
    places: dict[bytes, list[int]] = {}

    def store(value: Any) -> Any:
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "fiub":
            return value.tolist()
        flat = value.astype(float).ravel()
        digest = sha256(flat.data).digest()
        if digest not in places:  # what every resample shares, such as a mesh, is stored once
            arrays.append(flat)
            ends.append(ends[-1] + flat.size)
            places[digest] = ends[-2:]
        return {ARRAY: [*places[digest], value.shape, value.dtype.name]}

    attributes = {
        "scheme": json.dumps(asdict(resamples.scheme)),
        "results": json.dumps(list(resamples.results.items()), default=store),
        "failures": json.dumps(list(resamples.failures.items())),
    }
    name = {"long_name": "the arrays of the attribute results, end to end"}
    return xr.Dataset({"numbers": ("number", np.concatenate(arrays), name)}, attrs=attributes)


def _results(dataset: xr.Dataset) -> list[tuple[int, Any]]:
    numbers = dataset["numbers"].values

    @cache
    def array(start: int, end: int, dtype: str) -> Array:
        return numbers[start:end].astype(dtype, copy=False)

    def restore(value: dict[str, Any]) -> Any:
        if ARRAY not in value:
            return value
        start, end, shape, dtype = value[ARRAY]
        return array(start, end, dtype).reshape(shape)

    return json.loads(dataset.attrs["results"], object_hook=restore)


def load_resamples(parts: Sequence[xr.Dataset]) -> Resamples[Any]:
    """The resamples of one result, from the jobs that they were split among."""
    return Resamples(
        Scheme(**attribute(parts[0], "scheme")),
        dict(item for part in parts for item in _results(part)),
        dict(item for part in parts for item in attribute(part, "failures")),
    )


def pack_model(model: JointModel) -> dict[str, Any]:
    """A joint model as the result of one resample."""
    dataset = model_to_dataset(model)
    variables = {name: (v.dims, v.values, v.attrs) for name, v in dataset.variables.items()}
    return {"variables": variables, "attributes": dataset.attrs}


def unpack_model(packed: Mapping[str, Any]) -> JointModel:
    variables = {name: tuple(parts) for name, parts in packed["variables"].items()}
    return load_model(xr.Dataset(variables, attrs=packed["attributes"]))


def pack_contours(lines: Sequence[Contour]) -> list[dict[str, Any]]:
    """Contours as the result of one resample."""
    return [vars(line) for line in lines]


def unpack_contours(packed: Sequence[Mapping[str, Any]]) -> list[Contour]:
    """A contour without points is left out."""
    return [Contour(**with_tuples(line)) for line in packed if len(line["points"])]
