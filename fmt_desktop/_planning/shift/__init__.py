"""Whole shifts: demand, simulation, figures, replay, live dispatch and fleet size."""
