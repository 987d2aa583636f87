"""From a wave hindcast to the long-term extreme response of a marine structure."""

__version__ = "0.1.0"
