"""Univariate distributions and their fits."""
