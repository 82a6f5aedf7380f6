"""A stochastic, individual-based simulator of mosquito genetic control."""
