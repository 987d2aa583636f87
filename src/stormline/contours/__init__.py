"""Environmental contours, one module a method."""
