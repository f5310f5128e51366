"""The map and its tools."""
