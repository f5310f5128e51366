"""The operators for one trip of each vehicle: the paper's problem."""
