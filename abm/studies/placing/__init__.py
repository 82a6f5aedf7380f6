"""Comparing and optimising where to release."""
