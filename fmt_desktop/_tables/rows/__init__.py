"""Turns rows into things."""
