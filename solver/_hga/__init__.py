"""The hybrid genetic algorithm. `loop` reads like the paper; docs/algorithm.md has the reasons."""

METHODS = ("hga", "paper", "exact")
