"""Hydrodynamic coefficients of rigid bodies, and their readers."""
