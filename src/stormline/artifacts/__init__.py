"""NetCDF in and out, CF names and provenance."""
