"""A scenario as the flat tables that both engines read. Times in them are in steps."""
