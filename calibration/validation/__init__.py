"""Checks of the models against known values."""
