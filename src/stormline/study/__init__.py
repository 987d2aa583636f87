"""The study file and the jobs that follow from it."""
