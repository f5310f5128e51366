"""The columns and figures in which results are shown and exported."""
