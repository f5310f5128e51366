"""Finds what a cell names in the scenario."""
