"""Field observations: what a scenario predicts of them, and fitting it to them."""
