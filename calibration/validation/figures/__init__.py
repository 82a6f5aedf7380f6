"""The papers' figures, redrawn from the published models: one module for each paper.

Each has `figures()`, which maps a name that can serve as a file's stem to a matplotlib figure.
"""
