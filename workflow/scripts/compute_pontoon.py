"""Compute the coefficients of the bundled bridge's pontoon, into the file that is named."""

import sys
from pathlib import Path

from stormline.artifacts.atomic import atomic
from stormline.errors import StormlineError
from stormline.response.hydro.pontoon import pontoon_coefficients


def compute_pontoon(path: Path) -> None:
    with atomic(path) as scratch:
        pontoon_coefficients().to_netcdf(scratch, engine="netcdf4")


if __name__ == "__main__":
    try:
        compute_pontoon(Path(sys.argv[1]))
    except StormlineError as error:
        sys.exit(f"error: {error}")
