"""The tables of the scenario, its results and its history."""
