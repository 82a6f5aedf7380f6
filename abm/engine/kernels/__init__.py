"""Compiled kernels, one biological process in each module."""
