"""Finds what each column means."""
