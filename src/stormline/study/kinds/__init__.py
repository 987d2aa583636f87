"""The entries of the study schema. Every module here is loaded."""
