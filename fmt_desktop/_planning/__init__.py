"""Scenario to problem to plan to report. The window and the command line both come through here."""
