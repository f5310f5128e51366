"""The SQLite log of runs, and its migrations."""
