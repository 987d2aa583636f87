"""Long-term estimators."""
