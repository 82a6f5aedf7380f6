"""Genetic systems as tables: karyotypes, and the offspring of each cross. Private."""
