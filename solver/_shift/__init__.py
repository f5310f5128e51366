"""A whole shift: the static problem, solved anew each period for vehicles that come back and charge."""
