"""The deterministic twin: the individual engine's order of events, with expected values."""
