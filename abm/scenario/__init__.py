"""Scenarios: their keys, and reading, overriding and writing them."""
