"""The window for whole shifts: simulated, live, and swept over fleet sizes."""
