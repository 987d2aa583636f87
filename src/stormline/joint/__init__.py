"""Joint models of the environment."""
