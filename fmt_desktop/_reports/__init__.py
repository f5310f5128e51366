"""A plan as files to hand to others."""
