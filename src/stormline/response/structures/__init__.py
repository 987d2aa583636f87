"""Floating structures in a basis of modes, and their response to waves."""
