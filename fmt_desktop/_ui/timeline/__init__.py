"""A row for each vehicle along the clock."""
