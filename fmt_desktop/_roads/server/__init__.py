"""Asks an OSRM server."""
