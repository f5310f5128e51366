"""The forms in which the rules are edited."""
