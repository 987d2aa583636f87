"""Wave spectra, spreading, dispersion and cross-spectra."""
