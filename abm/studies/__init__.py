"""Questions put to the engines."""
