"""Setting the individual engine beside the deterministic models of a scenario."""
