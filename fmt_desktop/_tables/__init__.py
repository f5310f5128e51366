"""Tables of stops, vehicles and requests from files."""
