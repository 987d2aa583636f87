"""Response models and short-term extreme distributions."""
