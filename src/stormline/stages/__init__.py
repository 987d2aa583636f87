"""The steps that join stored artifacts to the numerical packages."""
