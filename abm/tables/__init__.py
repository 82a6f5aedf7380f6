"""Reading users' files and writing results. Private."""
