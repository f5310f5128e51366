"""Gives travel tables and route shapes."""
