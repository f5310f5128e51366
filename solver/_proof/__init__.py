"""Lower bounds and proofs of optimality, by branch, cut and price over routes. docs/algorithm.md has the model."""
