"""Other programs, each given the benchmark's life cycle and checked to hold the same population."""
