"""Results as plots and words."""
