"""The pictures of each study, in a module of its name.

Each has `draw(ax, outcome, quantity)` for its main plot, and `figures(outcome)` for its folder.
It may also have `files(outcome)`, for other files that follow from its tables.
"""
