"""The operators for whole shifts."""
