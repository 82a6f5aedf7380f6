"""The dashboard: Solara pages over the Mesa model."""
