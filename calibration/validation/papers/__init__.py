"""The published models against known values, one module for each paper.

Each has `checks()`, which takes seconds, and `slow_checks()`, which adds to those by reaching
the same results another way.
"""
