"""The one table of CF names and units."""

import xarray as xr

_WAVE = "sea_surface_wave"
_MOMENT = f"{_WAVE}_mean_period_from_variance_spectral_density"

# variable: (CF standard name, long name, units)
NAMES = {
    "hs": (f"{_WAVE}_significant_height", "significant wave height", "m"),
    "tp": (f"{_WAVE}_period_at_variance_spectral_density_maximum", "peak period", "s"),
    "tz": (f"{_MOMENT}_second_frequency_moment", "zero-upcrossing period", "s"),
    "te": (f"{_MOMENT}_inverse_frequency_moment", "energy period", "s"),
    "tm01": (f"{_MOMENT}_first_frequency_moment", "mean period", "s"),
    "direction": (f"{_WAVE}_from_direction", "wave direction, coming from", "degree"),
    "wind_speed": ("wind_speed", "wind speed", "m s-1"),
    "wind_direction": ("wind_from_direction", "wind direction, coming from", "degree"),
    "hours": ("", "time that the row stands for", "h"),
    "realisation": ("", "number of the separate history", "1"),
    "season": ("", "share of the calendar year that has passed", "1"),
    "return_period": ("", "return period in years", "1"),
    "omega": ("", "wave frequency", "rad s-1"),
}


def describe(dataset: xr.Dataset) -> xr.Dataset:
    """A copy in which every variable has its CF attributes; those it already has stay."""
    dataset = dataset.copy()
    for name, variable in dataset.variables.items():
        known = NAMES.get(str(name), ("", str(name).replace("_", " "), ""))
        attributes = zip(("standard_name", "long_name", "units"), known, strict=True)
        variable.attrs = {key: text for key, text in attributes if text} | variable.attrs
    return dataset
