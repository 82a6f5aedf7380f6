"""The individual engine: every egg, larva, pupa and adult is a row."""
