"""Array types."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Array | float
SeaStates: TypeAlias = Mapping[str, Array]
"""A batch of sea states: one array of equal length for each variable."""
