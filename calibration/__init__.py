"""Published models, and checks of the simulator against them and against data."""

__all__: list[str] = []
